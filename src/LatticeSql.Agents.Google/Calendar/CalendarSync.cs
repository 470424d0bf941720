using System.Globalization;
using System.Text.Json.Nodes;

namespace LatticeSql.Agents.Google;

/// <summary>
/// A cancelled event is deleted. A cancelled occurrence is kept, with no more than its time, while its series lives:
/// it says that the series' rule does not hold on that day.
/// </summary>
internal sealed class CalendarSync(SyncSession session, CalendarOptions options, GoogleApi api)
    : PagedSync(session, options.Name, Tables.Event)
{
    private const string Orphans = $"""
        DELETE FROM {Tables.Event} WHERE connector = :Connector AND status = 'cancelled'
          AND NOT EXISTS (SELECT 1 FROM {Tables.Event} series WHERE series.id = :prefix || {Tables.Event}.series_id)
          AND NOT EXISTS (
            SELECT 1 FROM {Tables.Event} other
            WHERE other.connector = :Connector AND other.series_id = {Tables.Event}.series_id
              AND other.status <> 'cancelled')
        """;

    protected override bool HasExpired(ServiceException error, Cursor cursor) => error.Status == 410;

    protected override async Task<Page> FetchAsync(Cursor cursor, CancellationToken cancellationToken)
    {
        // A filter may not go with a sync token, and all else must stay as it was in the first sync.
        var query = new
        {
            singleEvents = options.ExpandSeries ? "true" : "false",
            showDeleted = "true",
            maxResults = 250,
            timeMin = cursor.IsFull && options.Since is { } day ? $"{day:o}T00:00:00Z" : null,
            syncToken = cursor.IsFull ? null : cursor.Position,
            pageToken = cursor.Page,
        };
        var listing = await api.GetAsync("events", query, cancellationToken);
        var events = listing["items"]?.AsArray().OfType<JsonNode>() ?? [];
        return new(
            [.. events.Select(one => ($"{one["id"]}", Read(one)))],
            (string?)listing["nextPageToken"],
            (string?)listing["nextSyncToken"]);
    }

    protected override async Task<long> TidyAsync(Page page)
    {
        long removed = 0;
        foreach (var (series, _) in page.Changes.Where(change => change.Row is null))
        {
            removed += await Db.Table(Tables.Event).UnlinkAsync(new { connector = Connector, series_id = series });
        }

        // The series may be on a later page.
        return page.Next is null
            ? removed + await Db.ExecuteAsync(Orphans, new { Connector, prefix = $"{Connector}:" })
            : removed;
    }

    private static Row? Read(JsonNode item)
    {
        var (status, series) = ((string?)item["status"] ?? "confirmed", (string?)item["recurringEventId"]);
        var live = status == "cancelled" ? null : item;
        var start = live?["start"] ?? item["originalStartTime"];
        var description = (string?)live?["description"];
        return live is null && series is null ? null : Row.From(new
        {
            event_id = $"{item["id"]}",
            series_id = series,
            status,
            title = (string?)live?["summary"],
            starts_at = TimeOf(start),
            ends_at = TimeOf(live?["end"] ?? start),
            is_all_day = start?["date"] is not null,
            time_zone = (string?)start?["timeZone"],
            recurrence = Join(live?["recurrence"], rule => $"{rule}"),
            location = (string?)live?["location"],
            organizer = live?["organizer"] is { } organizer ? PersonOf(organizer) : null,
            attendees = Join(live?["attendees"], PersonOf),
            link = (string?)live?["htmlLink"],
            description = description?.Contains("</") == true ? HtmlText.Of(description) : description,
        });
    }

    /// <summary>A moment in UTC, or a day as it is, since that is no moment. Both sort as text.</summary>
    private static object? TimeOf(JsonNode? time) =>
        DateTimeOffset.TryParse(
            (string?)time?["dateTime"], CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var moment)
            ? moment.ToUniversalTime()
            : (string?)time?["date"];

    private static string PersonOf(JsonNode person) =>
        person["displayName"] is { } name ? $"{name} <{person["email"]}>" : $"{person["email"]}";

    private static string? Join(JsonNode? list, Func<JsonNode, string> spell) =>
        list is JsonArray { Count: > 0 } items ? string.Join(", ", items.OfType<JsonNode>().Select(spell)) : null;
}
