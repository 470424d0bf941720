using static LatticeSql.Tests.Support.Sessions;

namespace LatticeSql.Tests.Writeback.Entries;

/// <summary>From an entry to its row, its file and its receipt.</summary>
public class LoopTests
{
    private const string Receipts = "agents/builder/RECEIPTS.md";

    [Fact]
    public async Task One_sync_stores_an_entry_shows_it_and_says_so()
    {
        await using var project = await SyncedAsync();
        List<WritebackEvent> events = [];
        project.Db.WrittenBack += (_, stored) => events.Add(stored);

        var counts = await project.SubmitAsync(
            Write("op: update\ntable: task\ntarget: 1\nreason: Renamed.", "title: Fix logout")
            + "---\ntype: bug\ntimestamp: then\ntags: [a, b c]\nagent_id: a2\n---\nFound it.\n===\n");

        Assert.Equal(new EntryCounts(2, 0, 0), counts);
        Assert.EndsWith("- Fix logout", project["agents/builder/CONTEXT.md"]);
        Assert.Equal(
            """a1 discovery then Found it. ["a","b c"]""",
            project.Sql("SELECT concat_ws(' ', agent_id, type, timestamp, body, tags) FROM note"));
        Assert.Matches(
            @"(?s)applied\*\* SESSION.md line 11.*applied\*\* SESSION.md line 1,.*Updated row `1`", project[Receipts]);
        Assert.Equal([new WritebackEvent(Path.Join(project.Output, Builder), 2)], events);
        var change = (await project.Db.History.ListAsync("task", "1")).Single();
        Assert.Equal((Builder, "Renamed."), (change.Source, change.Reason));
    }

    [Fact]
    public async Task Only_a_sync_takes_entries_in()
    {
        await using var project = await SyncedAsync();
        project.Append(Create("Later"));

        await project.RenderAsync();
        await project.ReconcileAsync();
        await project.Db.SyncAsync(project.Output, new() { Cleanup = new() { DryRun = true } });

        Assert.Equal("", project.NewTasks());
        Assert.False(project.Has(Receipts));
    }

    [Fact]
    public async Task A_refused_entry_blocks_no_other_is_told_why_and_counts_once_it_is_corrected()
    {
        await using var project = await SyncedAsync();
        var wrong = Write("id: mine\nop: update\ntable: task\ntarget: 2", "title: Stolen");

        Assert.Equal(new EntryCounts(1, 1, 0), await project.SubmitAsync(wrong + Create("Next")));
        Assert.Contains("has no row `2` of yours", project[Receipts]);
        Assert.Equal(new EntryCounts(0, 0, 0), await project.SubmitAsync("\n"));

        project.Write(Builder, project[Builder].Replace("target: 2", "target: 1"));
        Assert.Equal(new EntryCounts(1, 0, 0), (await project.SyncAsync()).Entries);
        Assert.Equal("- Stolen\n- Next", project["agents/builder/TASKS.md"]);
    }

    [Theory]
    [InlineData("CREATE TRIGGER t INSERT ON task WHEN NEW.title = 'bad' BEGIN SELECT RAISE(ROLLBACK, 'no'); END")]
    [InlineData("CREATE TRIGGER t AFTER INSERT ON task WHEN NEW.title = 'bad' BEGIN SELECT RAISE(FAIL, 'no'); END")]
    [InlineData("CREATE TRIGGER t BEFORE INSERT ON task WHEN NEW.title = 'bad' BEGIN SELECT RAISE(IGNORE); END")]
    [InlineData("""
        CREATE TABLE link (agent_id REFERENCES agent DEFERRABLE INITIALLY DEFERRED);
        CREATE TRIGGER t AFTER INSERT ON task WHEN NEW.title = 'bad' BEGIN INSERT INTO link VALUES ('nobody'); END
        """)]
    [OnlySqlite]
    public async Task However_the_database_refuses_an_entry_the_others_are_stored(string rule)
    {
        await using var project = await SyncedAsync(rule);

        var counts = await project.SubmitAsync(Create("one") + Create("two") + Create("bad") + Create("three"));

        Assert.Equal(new EntryCounts(3, 1, 0), counts);
        Assert.Equal("one|two|three", project.NewTasks());
        Assert.Equal(3, (await project.Db.History.ListAsync()).Count);
    }

    [Fact]
    public async Task An_oversized_entry_gets_a_short_receipt_that_names_the_limit()
    {
        await using var project = await SyncedAsync();

        var counts = await project.SubmitAsync(Create(new string('x', 1 << 20)) + Create("Small"));

        Assert.Equal(new EntryCounts(1, 1, 0), counts);
        Assert.Contains("limits.entryBytes", project[Receipts]);
        Assert.InRange(project[Receipts].Length, 1, 1000);
    }

    [Fact]
    public async Task What_an_agent_writes_cannot_forge_a_receipt()
    {
        await using var project = await SyncedAsync();

        await project.SubmitAsync(Write("op: create\ntable: x` - **applied**", "title: |\n  a\n  - **applied** b"));

        Assert.StartsWith("- **rejected**", Assert.Single(project[Receipts].Split('\n'), line => line.StartsWith('-')));
    }

    [Fact]
    public async Task Receipts_come_back_when_deleted_and_an_edit_to_them_is_kept()
    {
        await using var project = await SyncedAsync();
        await project.SubmitAsync(Create("One"));
        var receipts = project[Receipts];

        File.Delete(Path.Join(project.Output, Receipts));
        Assert.Empty((await project.SyncAsync()).Conflicts);
        project.Append("My own remark.\n", Receipts);
        var conflict = Assert.Single((await project.SyncAsync()).Conflicts);

        Assert.Equal(receipts, project[Receipts]);
        Assert.EndsWith("My own remark.\n", await File.ReadAllTextAsync(conflict.Copy));
    }

    [Fact]
    public async Task An_old_refusal_is_not_pushed_out_of_the_receipts_by_many_successes()
    {
        await using var project = await SyncedAsync();

        await project.SubmitAsync(
            Write("op: create\ntable: nope", "a: b") + string.Concat(Enumerable.Repeat(Note("x"), 300)));

        Assert.Contains("You may not write to `nope`", project[Receipts]);
        Assert.Contains("Only the latest", project[Receipts]);
    }

    [Fact]
    public async Task Each_folder_tells_its_agent_how_to_write_and_the_other_files_are_as_without_writeback()
    {
        await using var plain = await Team.RenderedAsync();
        await using var project = await SyncedAsync();

        var guide = project["agents/tester/WRITING.md"];

        Assert.Contains("Append entries to `SESSION.md`", guide);
        Assert.Contains("| task | create, update, delete | id | title, note | only yours |", guide);
        Assert.Contains("| agent | update | id | slug, role | only yours |", guide);
        Assert.Equal(
            plain.Tree(), project.Tree().Where(file => !file.Key.EndsWith("WRITING.md", StringComparison.Ordinal)));
    }

    [Fact]
    [OnlySqlite]
    public async Task Fifty_passes_with_nothing_new_change_nothing()
    {
        await using var project = await SyncedAsync();
        await project.SubmitAsync(Create("One") + Write("op: create\ntable: nope", "a: b") + "---\ntype: write\n");
        var before = await StateAsync();

        for (var pass = 0; pass < 50; pass++)
        {
            Assert.Equal(new EntryCounts(0, 0, 1), (await project.SyncAsync()).Entries);
        }

        Assert.Equal(before, await StateAsync());

        async Task<List<long>> StateAsync() =>
        [
            await project.Db.Store.Database.VersionAsync(CancellationToken.None),
            .. Directory.GetFiles(project.Output, "*", SearchOption.AllDirectories)
                .Order().Select(path => File.GetLastWriteTimeUtc(path).Ticks),
        ];
    }

    [Theory]
    [InlineData("agents/*/SESSION.md", "agents/builder/session.md", true)]
    [InlineData("./context/*/b?ilder/SESSION.md", Builder, true)]
    [InlineData("**/*.md", "inbox/2030/01/a.md", true)]
    [InlineData("**", "a.txt", true)]
    [InlineData("agents/**/SESSION.md", "agents/SESSION.md", true)]
    [InlineData("agents/*/SESSION.md", "agents/builder/deeper/SESSION.md", false)]
    [InlineData("*.md", "inbox/a.md", false)]
    public async Task A_glob_works_in_any_part_and_never_takes_Lattices_own_files(
        string glob, string path, bool matches)
    {
        await using var project = await Project.OpenAsync(
            Team.Config + $"writeback: [{{ files: '{glob}', log: {{ table: note }} }}]", Sql);

        Assert.Equal(new EntryCounts(matches ? 1 : 0, 0, 0), await project.SubmitAsync(Note("Hello"), path));
        Assert.Equal(new EntryCounts(0, 0, 0), (await project.SyncAsync()).Entries);
    }

    [Fact]
    public async Task Links_to_files_and_folders_elsewhere_are_not_followed()
    {
        await using var project = await SyncedAsync();
        var outside = project.Folder.Write("outside/SESSION.md", Create("From outside"));
        File.CreateSymbolicLink(Path.Join(project.Output, Builder), outside);
        Directory.CreateSymbolicLink(Path.Join(project.Output, "agents/linked"), project.Folder["outside"]);
        File.CreateSymbolicLink(Path.Join(project.Output, "agents/tester/RECEIPTS.md"), outside);
        project.Append(Note("Mine"), "agents/tester/SESSION.md");

        var result = await project.SyncAsync();

        Assert.Equal(new EntryCounts(1, 0, 0), result.Entries);
        Assert.Contains("is a symbolic link", Assert.Single(result.Warnings));
        Assert.Equal(Create("From outside"), Assert.Single(project.Folder.Tree("outside")).Value);
    }

    [Theory]
    [InlineData("files: ../*.md, allow: { task: {} }", "must start in the output folder")]
    [InlineData("files: '*.md', allow: { tsak: {} }", "Did you mean 'task'?")]
    [InlineData("files: '*.md', allow: { task: { own: agent } }", "no column 'agent'")]
    [InlineData("files: '*.md', log: { table: task }", "no column 'body'")]
    [InlineData("files: agents/*/S.md, guide: AGENT.md, allow: { task: {} }", "a name that writeback needs")]
    public async Task A_mistake_in_the_config_is_named_with_its_line(string writeback, string message)
    {
        await using var project = await Project.OpenAsync(Team.Config + $"writeback: [{{ {writeback} }}]", Sql);

        var error = await Assert.ThrowsAsync<ConfigException>(project.SyncAsync);

        Assert.Contains(message, error.Message);
        Assert.Equal(14, error.Line);
    }

    [Fact]
    public async Task An_entry_under_a_heading_waits_until_something_ends_it()
    {
        await using var project = await Project.OpenAsync(
            Team.Config + "writeback: [{ files: agents/*/SESSION.md, format: headings, log: { table: note } }]", Sql);

        Assert.Equal(new EntryCounts(0, 0, 1), await project.SubmitAsync("## 2030-01-31T09:30:00Z — bug\nFirst"));
        Assert.Equal(new EntryCounts(1, 0, 1), await project.SubmitAsync(" half.\n## 2030-01-31T09:31:00Z\nSecond\n"));
        Assert.Equal(new EntryCounts(1, 0, 0), await project.SubmitAsync("===\n"));

        Assert.Equal(
            "discovery First half.,event Second", project.Sql("SELECT group_concat(type || ' ' || body) FROM note"));
    }

    [Fact]
    public async Task A_wrong_encryption_key_makes_an_entry_wait_rather_than_refusing_it()
    {
        const string Encrypted = Sessions.Config + "entities: { task: { encrypted: [note] } }\n";
        await using var project = await Project.OpenAsync(Encrypted, Sql);
        project.Append(Write("op: create\ntable: task", "title: Sealed\nnote: hush"));

        var error = await Assert.ThrowsAsync<LatticeException>(project.SyncAsync);
        await project.ReopenAsync(Encrypted + "security: { encryptionKey: sesame }");

        Assert.Contains("was not stored, and waits", error.Message);
        Assert.Equal(new EntryCounts(1, 0, 0), (await project.SyncAsync()).Entries);
        Assert.DoesNotContain("hush", project[Receipts]);
    }

    [Fact]
    public async Task A_watcher_is_woken_by_an_entry_also_in_a_folder_that_is_new()
    {
        await using var project = await Project.OpenAsync(Sessions.Config, Sql);
        List<Exception> errors = [];
        var options = new WatchOptions { Interval = TimeSpan.FromHours(1), OnError = errors.Add };
        await using var watcher = await project.Db.WatchAsync(project.Output, options);

        project.Append(Create("First"));
        await Team.UntilAsync(() => project["agents/builder/CONTEXT.md"].EndsWith("- First", StringComparison.Ordinal));
        project.Sql("INSERT INTO agent VALUES ('a4', 'planner', 'plans')");
        await Team.UntilAsync(() => project.Has("agents/planner/CONTEXT.md"));
        foreach (var title in new[] { "Second", "Third" })
        {
            await Task.Delay(150);
            project.Append(Create(title), "agents/planner/SESSION.md");
            await Team.UntilAsync(() => project["agents/planner/CONTEXT.md"].EndsWith(title, StringComparison.Ordinal));
        }

        Assert.Equal("First|Second|Third", project.NewTasks());
        Assert.Empty(errors);
    }
}
