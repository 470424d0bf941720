using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;

namespace LatticeSql.Tests.Support;

/// <summary>A mailbox with its history. An empty list is left out of an answer, as Gmail does.</summary>
internal sealed class FakeGoogleMail
{
    private readonly Lock _gate = new();
    private readonly OrderedDictionary<string, (string Label, Func<object> Payload)> _mails = [];
    private readonly List<(int Id, string Kind, string Mail)> _history = [];
    private int _present = 100;
    private int _oldest;
    private int _fetches;

    public int PageSize { get; set; } = 2;

    public int Fetches => _fetches;

    public ConcurrentQueue<JsonNode> Sent { get; } = [];

    public static object Part(string mimeType, byte[] data, string charset = "utf-8", string filename = "") => new
    {
        mimeType,
        filename,
        headers = new[] { new { name = "content-type", value = $"{mimeType}; charset=\"{charset}\"" } },
        body = new { size = data.Length, data = Base64Url.EncodeToString(data) },
    };

    public static object Letter(string subject, params object[] parts) => new
    {
        mimeType = "multipart/mixed",
        headers = new[]
        {
            new { name = "From", value = "\"Doe, Jo\" <jo@example.com>" },
            new { name = "Subject", value = subject },
            new { name = "Message-Id", value = "<second@example.com>" },
            new { name = "References", value = "<first@example.com>" },
        },
        parts,
    };

    public void Add(string id, string text) =>
        Add(id, () => Letter($"About {id}", Part("text/plain", Encoding.UTF8.GetBytes(text))));

    public void Add(string id, Func<object> payload) =>
        Change("messagesAdded", id, () => _mails[id] = ("INBOX", payload));

    public void Delete(string id) => Change("messagesDeleted", id, () => _mails.Remove(id));

    public void Label(string id, string label) =>
        Change("labelsAdded", id, () => _mails[id] = (label, _mails[id].Payload));

    public void ForgetHistory() => Change("messagesDeleted", "none", () => _oldest = _present + 1);

    public (int, object) Send(JsonNode body)
    {
        Sent.Enqueue(body);
        return (200, new { id = "sent1", threadId = (string?)body["threadId"] ?? "new" });
    }

    public (int, object) Get(string[] path, IQueryCollection query)
    {
        if (!int.TryParse(query["pageToken"].FirstOrDefault() ?? "0", out var skip))
        {
            return FakeGoogle.Error(400, "invalidArgument");
        }

        lock (_gate)
        {
            var size = Math.Min(PageSize, int.Parse(query["maxResults"].FirstOrDefault() ?? "100", null));
            return path switch
            {
                ["profile"] => (200, new { emailAddress = "ann@example.org", historyId = $"{_present}" }),
                ["messages"] => Page("messages", skip, size, _mails.Reverse()
                    .Where(mail => mail.Value.Label != "TRASH").Select(mail => new { id = mail.Key })),
                ["messages", var id] when _mails.ContainsKey(id) => (200, Whole(id)),
                ["messages", _, "attachments", var data] => (200, new { data }),
                ["history"] when int.TryParse(query["startHistoryId"], out var start) && start >= _oldest =>
                    Page("history", skip, size, _history.Where(one => one.Id > start).Select(Record)),
                _ => FakeGoogle.Error(404, "notFound"),
            };
        }
    }

    private static Dictionary<string, object> Record((int Id, string Kind, string Mail) change) =>
        new() { ["id"] = $"{change.Id}", [change.Kind] = new[] { new { message = new { id = change.Mail } } } };

    private object Whole(string id)
    {
        _fetches++;
        var (internalDate, (label, payload)) = ($"{1_900_000_000_000 + _mails.IndexOf(id)}", _mails[id]);
        return new { id, threadId = $"t{id}", labelIds = new[] { label }, internalDate, payload = payload() };
    }

    private (int, object) Page(string name, int skip, int size, IEnumerable<object> all)
    {
        var items = all.Skip(skip).Take(size + 1).ToList();
        Dictionary<string, object?> page = new()
        {
            [name] = items.Count > 0 ? items.Take(size).ToList() : null,
            ["nextPageToken"] = items.Count > size ? $"{skip + size}" : null,
            ["historyId"] = name == "history" ? $"{_present}" : null,
        };
        return (200, page.Where(field => field.Value is not null).ToDictionary());
    }

    private void Change(string kind, string id, Action change)
    {
        lock (_gate)
        {
            change();
            _history.Add((_present += 3, kind, id));
        }
    }
}
