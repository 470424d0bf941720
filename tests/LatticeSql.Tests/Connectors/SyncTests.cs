using LatticeSql.Tests.Agents;

namespace LatticeSql.Tests.Connectors;

public class SyncTests
{
    private const string Mails = "SELECT message_id FROM bot_email ORDER BY 1";

    [Fact]
    public async Task Mail_follows_its_box_through_changes_limits_and_an_expired_cursor()
    {
        await using var google = new FakeGoogle();
        await using var crew = await Crew.OpenAsync(google.Config());
        Array.ForEach(["a", "b", "c", "d", "e"], id => google.Mail.Add(id, "Text"));
        Queue<int> refusals = new([429, 403, 503]);
        google.Gate = request =>
        {
            if (request.Query["pageToken"] == "4" && refusals.Count == 3)
            {
                google.Mail.Add("f", "During the first sync");
            }

            return Task.FromResult(
                request.Query["pageToken"] == "4" && refusals.TryDequeue(out var code) ? code : (int?)null);
        };

        await crew.Runtime.Connectors.SyncAsync("gmail");
        Assert.Equal("a b c d e f", await ListAsync(crew, Mails));

        google.Tokens.Clear();
        google.Mail.Delete("a");
        google.Mail.Label("b", "TRASH");
        google.Mail.Add("g", "Gone again");
        google.Mail.Delete("g");
        google.Mail.Label("c", "STARRED");
        var fetches = google.Mail.Fetches;
        Assert.Equal(new(1, 2), await crew.Runtime.Connectors.SyncAsync("gmail"));
        Assert.Equal(default, await crew.Runtime.Connectors.SyncAsync("gmail"));
        Assert.Equal((2, "c d e f"), (google.Mail.Fetches - fetches, await ListAsync(crew, Mails)));

        google.Mail.Delete("d");
        google.Mail.Add("h", "Text");
        google.Mail.ForgetHistory();
        await crew.Runtime.Connectors.SyncAsync("gmail");
        Assert.Equal("c e f h", await ListAsync(crew, Mails));
    }

    [Fact]
    public async Task Rows_and_cursor_commit_together_and_a_sync_goes_on_from_there()
    {
        await using var google = new FakeGoogle();
        await using var crew = await Crew.OpenAsync(google.Config());
        Array.ForEach(["a", "b", "c", "d", "e"], id => google.Mail.Add(id, "Text"));
        await crew.Project.Db.ExecuteAsync(
            "CREATE UNIQUE INDEX few ON bot_email ((message_id < 'd')) WHERE message_id < 'd'");

        await Assert.ThrowsAnyAsync<LatticeException>(() => crew.Runtime.Connectors.SyncAsync("gmail"));
        Assert.Equal("d e", await ListAsync(crew, Mails));
        Assert.Equal(HealthState.Failing, (await crew.Runtime.Connectors.HealthAsync())[1].Status);
        await crew.Project.Db.ExecuteAsync("DROP INDEX few");

        Assert.Equal(new(3, 0), await crew.Runtime.Connectors.SyncAsync("gmail"));
        Assert.Equal(HealthState.Healthy, (await crew.Runtime.Connectors.HealthAsync())[1].Status);
        Assert.Equal(new(5, 0), await crew.Runtime.Connectors.SyncAsync("gmail", isFull: true));
    }

    [Fact]
    public async Task A_sync_that_was_overtaken_writes_nothing_more()
    {
        await using var google = new FakeGoogle();
        await using var crew = await Crew.OpenAsync(google.Config());
        google.Calendar.Put("a", "Old", "2030-03-02T09:00:00Z");
        TaskCompletionSource asked = new(), go = new();
        google.Gate = async request =>
        {
            await (request.Query.ContainsKey("singleEvents") && asked.TrySetResult() ? go.Task : Task.CompletedTask);
            return null;
        };
        var first = crew.Runtime.Connectors.SyncAsync("calendar");
        await asked.Task;

        await crew.Runtime.Connectors.SyncAsync("calendar");
        google.Calendar.Put("a", "New", "2030-03-02T09:00:00Z");
        go.SetResult();

        Assert.Contains("taken over", (await Assert.ThrowsAsync<LatticeException>(() => first)).Message);
        Assert.Equal("Old", await ListAsync(crew, "SELECT title FROM bot_calendar_event"));
    }

    [Fact]
    public async Task Events_follow_their_calendar_with_series_whole_days_and_an_expired_token()
    {
        const string Events =
            "SELECT event_id || ':' || status || ':' || starts_at FROM bot_calendar_event ORDER BY id";
        await using var google = new FakeGoogle();
        await using var crew = await Crew.OpenAsync(google.Config(more: "since: 2020-01-01"));
        var (calendar, monday) = (google.Calendar, new { dateTime = "2030-01-07T09:00:00+01:00" });
        calendar.Put(new { id = "s_1", status = "cancelled", recurringEventId = "s", originalStartTime = monday });
        string[] recurrence = ["RRULE:FREQ=DAILY"];
        var (start, end) = (new { date = "2030-03-01" }, new { date = "2030-03-02" });
        calendar.Put(new { id = "s", summary = "Standup", start = monday, end = monday, recurrence });
        calendar.Put(new { id = "d", summary = "Holiday", start, end });
        calendar.Put("p", "Retro", "2030-02-01T10:00:00Z");

        await crew.Runtime.Connectors.SyncAsync("calendar");
        await crew.Project.RenderAsync();
        Assert.Matches(
            "^d:confirmed:2030-03-01 p:.* s:confirmed:2030-01-07T08:00.* s_1:cancelled:2030",
            await ListAsync(crew, Events));
        Assert.Matches("(?s)Standup.*Holiday", crew.Project["connectors/calendar/UPCOMING.md"]);
        Assert.Contains("Retro", crew.Project["connectors/calendar/PAST.md"]);

        calendar.Put(new { id = "s", status = "cancelled" });
        calendar.Put(new { id = "x_1", status = "cancelled", recurringEventId = "x", originalStartTime = monday });
        await crew.Runtime.Connectors.SyncAsync("calendar");
        Assert.Matches(@"^d:\S+ p:\S+$", await ListAsync(crew, Events));

        calendar.ExpireAndDrop("p");
        await crew.Runtime.Connectors.SyncAsync("calendar");
        Assert.Equal("d:confirmed:2030-03-01", await ListAsync(crew, Events));
    }

    [Theory]
    [InlineData("everySeconds: 600", "")]
    [InlineData(
        "everySeconds: 0",
        "schedules: { s: { cron: '*/10 * * * *', action: connector.sync, actionConfig: { connector: gmail } } }")]
    public async Task A_worker_syncs_when_it_is_due_and_no_sooner(string interval, string schedule)
    {
        await using var google = new FakeGoogle();
        await using var crew = await Crew.OpenAsync(google.Config(more: interval) + schedule);
        await crew.WorkAsync();
        google.Mail.Add("a", "Text");

        crew.Clock.Advance(TimeSpan.FromMinutes(9));
        await crew.WorkAsync();
        Assert.Equal("", await ListAsync(crew, Mails));
        crew.Clock.Advance(TimeSpan.FromMinutes(1));
        await crew.WorkAsync();
        Assert.Equal("a", await ListAsync(crew, Mails));
    }

    private static async Task<string> ListAsync(Crew crew, string sql) =>
        string.Join(' ', (await crew.Project.Db.QueryAsync(sql)).Select(row => row.Values.First()));
}
