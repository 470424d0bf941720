using static LatticeSql.Tests.Support.Sessions;

namespace LatticeSql.Tests.Writeback.Entries;

public class CustomWritebackTests
{
    private const string Log = "agents/builder/LOG.txt";

    private static CustomWriteback<string> Lines(Func<string, WritebackFile, Task>? before = null) => new(
        "agents/*/LOG.txt",
        (text, offset) => text.LastIndexOf('\n') + 1 is var end
            ? new(text[offset..end].Split('\n', StringSplitOptions.RemoveEmptyEntries), end)
            : null!,
        async (line, file) =>
        {
            await file.Db.Table("task").InsertAsync(new { title = line, agent_id = file.Owner });
            await (before?.Invoke(line, file) ?? Task.CompletedTask);
        });

    [Fact]
    public async Task Own_code_parses_and_stores_with_the_same_guarantees()
    {
        await using var project = await SyncedAsync(define: db => db.Writeback(Lines()));

        Assert.Equal(new EntryCounts(2, 0, 1), await project.SubmitAsync("a\r\nb\r\nc", Log));
        Assert.Equal(new EntryCounts(2, 0, 0), await project.SubmitAsync("d\na\n", Log));
        project.Write(Log, "cd\nb\na\na\n");
        await project.SubmitAsync("e\n", Log);

        Assert.Equal("a|b|cd|a|e", project.NewTasks());
        Assert.EndsWith("- e", project["agents/builder/TASKS.md"]);
        Assert.Equal(Log, (await project.Db.History.ListAsync(limit: 1))[0].Source);
    }

    [Fact]
    public async Task A_persist_that_fails_is_undone_blocks_no_other_and_is_tried_again()
    {
        var (isDown, archived) = (true, 0);
        var definition =
            Lines((line, _) => line == "b" && isDown ? throw new TimeoutException("down") : Task.CompletedTask);
        await using var project =
            await SyncedAsync(define: db => db.Writeback(definition with { OnArchive = _ => archived++ }));

        var error = await Assert.ThrowsAsync<LatticeException>(() => project.SubmitAsync("a\nb\nc\n", Log));
        Assert.Contains("was not stored, and waits: down", error.Message);
        Assert.Equal(("a|c", 0), (project.NewTasks(), archived));
        Assert.EndsWith("- c", project["agents/builder/TASKS.md"]);

        isDown = false;
        await project.SyncAsync();
        Assert.Equal(("a|c|b", 1), (project.NewTasks(), archived));
    }

    [Fact]
    public async Task A_persist_refuses_an_entry_by_throwing_a_LatticeException()
    {
        await using var project = await SyncedAsync(
            define: db => db.Writeback(Lines((_, _) => throw new LatticeException("Say it in English."))));

        Assert.Equal(new EntryCounts(0, 1, 0), await project.SubmitAsync("non\n", Log));

        Assert.Equal("", project.NewTasks());
        Assert.Contains("Say it in English.", project["agents/builder/RECEIPTS.md"]);
    }

    [Fact]
    public async Task Validation_refuses_by_verdict_or_by_score_once_for_each_entry()
    {
        List<string> rejected = [];
        var definition = Lines() with
        {
            Validate = line =>
                Task.FromResult(new Validation(line != "no", line.Length / 10.0, line == "no" ? "Not that." : null)),
            RejectBelow = 0.5,
            OnReject = (line, verdict) => rejected.Add($"{line} {verdict.Pass}"),
        };
        await using var project = await SyncedAsync(define: db => db.Writeback(definition));

        Assert.Equal(new EntryCounts(1, 2, 0), await project.SubmitAsync("no\nmeh\nlong enough\n", Log));
        project.Write(Log, "meh\nno\n");
        await project.SyncAsync();

        Assert.Equal(["no False", "meh True"], rejected);
        Assert.Matches("(?s)score of 0.3 is below 0.5.*Not that.", project["agents/builder/RECEIPTS.md"]);
    }

    [Fact]
    public async Task Entries_of_SESSION_md_can_be_validated_too()
    {
        var definition = new SessionWriteback("inbox/*.md")
        {
            Log = new LogTable("note"),
            Validate = entry => Task.FromResult(new Validation(entry.Body.EndsWith('.'))),
        };
        await using var project = await SyncedAsync(define: db => db.Writeback(definition));

        var counts =
            await project.SubmitAsync(Note("Good.") + Note("bad") + Note("") + Create("Denied."), "inbox/a.md");

        Assert.Equal(new EntryCounts(1, 3, 0), counts);
    }

    [Fact]
    public async Task A_dedupe_key_says_which_entries_are_one()
    {
        await using var project =
            await SyncedAsync(define: db => db.Writeback(Lines() with { DedupeKey = line => line[..1] }));

        await project.SubmitAsync("a1\nb1\na2\n", Log);
        await project.SubmitAsync("b2\nc1\n", Log);

        Assert.Equal("a1|b1|c1", project.NewTasks());
    }

    [Fact]
    public async Task OnArchive_may_take_the_file_away_and_a_new_one_starts_afresh()
    {
        await using var project =
            await SyncedAsync(define: db => db.Writeback(Lines() with { OnArchive = File.Delete }));

        await project.SubmitAsync("a\n", Log);
        await project.SubmitAsync("b\n", Log);

        Assert.Equal("a|b", project.NewTasks());
        Assert.False(project.Has(Log));
    }

    [Fact]
    public async Task A_state_store_of_ones_own_decides_what_is_new()
    {
        var memory = new Memory();
        await using var project = await SyncedAsync(define: db => db.Writeback(Lines() with { StateStore = memory }));

        await project.SubmitAsync("a\n", Log);
        await project.SubmitAsync("b\n", Log);
        memory.Seen.RemoveAt(0);
        await project.SyncAsync();

        Assert.Equal("a|b|a", project.NewTasks());
    }

    [Fact]
    public async Task The_public_parsers_fit_as_they_are_and_their_errors_get_receipts()
    {
        List<string?> titles = [];
        var definition = new CustomWriteback<SessionWrite>(
            "inbox.md", SessionParser.ParseWrites, (write, _) => Task.Run(() => titles.Add(write.Fields["title"])));
        await using var project = await SyncedAsync(define: db => db.Writeback(definition));

        await project.SubmitAsync(Create("A") + Write("op: merge", ""), "inbox.md");
        project.Write("inbox.md", Note("moved down") + Create("B") + Create("A"));
        await project.SyncAsync();

        Assert.Equal(["A", "B"], titles);
        Assert.Contains("`merge` is not an op", project["RECEIPTS.md"]);
    }

    private sealed class Memory : IWritebackStateStore
    {
        public List<string> Seen { get; } = [];

        public ValueTask<bool> IsSeenAsync(string scope, string key, CancellationToken cancellationToken) =>
            new(Seen.Contains(scope + key));

        public ValueTask MarkSeenAsync(string scope, string key, CancellationToken cancellationToken)
        {
            Seen.Add(scope + key);
            return ValueTask.CompletedTask;
        }
    }
}
