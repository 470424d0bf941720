using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;

namespace LatticeSql.Tests.Support;

/// <summary>A calendar that lists one event a page, with an empty page after each.</summary>
internal sealed class FakeGoogleCalendar
{
    private static readonly string[] NotWithToken = ["orderBy", "q", "timeMin", "timeMax", "updatedMin"];

    private readonly List<JsonNode> _changes = [];
    private int _oldest;

    public void Put(object item)
    {
        lock (_changes)
        {
            _changes.Add(JsonSerializer.SerializeToNode(item)!);
        }
    }

    public void Put(string id, string summary, string start) =>
        Put(
            new { id, summary, start = new { dateTime = start }, end = new { dateTime = start } });

    /// <summary>Ends every sync token, and an event of which no listing will tell.</summary>
    public void ExpireAndDrop(string id)
    {
        _changes.RemoveAll(item => $"{item["id"]}" == id);
        _oldest = int.MaxValue;
    }

    public (int, object) List(IQueryCollection query)
    {
        lock (_changes)
        {
            var token = query["syncToken"].FirstOrDefault();
            var (since, page) =
                (int.Parse(token ?? "0", null), int.Parse(query["pageToken"].FirstOrDefault() ?? "0", null));
            if (token is not null && (NotWithToken.Any(query.ContainsKey) || query["showDeleted"] == "false"))
            {
                return FakeGoogle.Error(400, "invalid");
            }

            if (token is not null && since < _oldest)
            {
                return FakeGoogle.Error(410, "fullSyncRequired");
            }

            var all = _changes.Skip(since).Reverse().DistinctBy(item => $"{item["id"]}").Reverse().ToList();
            var items = all.Skip(page / 2).Take(1 - (page % 2)).ToList();
            _oldest = 0;
            return page + 1 < 2 * all.Count
                ? (200, new { items, nextPageToken = $"{page + 1}" })
                : (200, new { items, nextSyncToken = $"{_changes.Count}" });
        }
    }
}
