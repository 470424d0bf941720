using LatticeSql.Agents.Google;

namespace LatticeSql;

/// <summary>Keeps <c>bot_calendar_event</c> in step with a Google calendar.</summary>
/// <param name="options">The calendar.</param>
public sealed class CalendarConnector(CalendarOptions options) : Connector(options)
{
    private readonly GoogleApi _api = new(
        options,
        "www.googleapis.com",
        $"calendar/v3/calendars/{Uri.EscapeDataString(options.CalendarId)}",
        "calendar.readonly");

    /// <inheritdoc/>
    public override Task SyncAsync(SyncSession session, CancellationToken cancellationToken) =>
        new CalendarSync(session, options, _api).RunAsync(
            $"{options.Credentials.Grant.Subject} {options.CalendarId} {options.ExpandSeries} {options.Since:o}",
            cancellationToken);

    /// <inheritdoc/>
    public override async Task<string> CheckAsync(CancellationToken cancellationToken = default)
    {
        var calendar = await _api.GetAsync("events", new { maxResults = 1 }, cancellationToken);
        return $"It reads the calendar {calendar["summary"] ?? options.CalendarId}.";
    }
}
