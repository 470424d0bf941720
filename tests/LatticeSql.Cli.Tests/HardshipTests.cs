using Microsoft.Data.Sqlite;

namespace LatticeSql.Cli.Tests;

/// <summary>Real processes that race, are killed, or find the database or the disk against them.</summary>
public sealed class HardshipTests
{
    [Fact]
    public async Task Eight_processes_start_at_once_on_no_database_and_each_migration_runs_once()
    {
        using var folder = new TempFolder();
        folder.Write("lattice.config.yml", """
            db: data/app.db
            entities: { run: { fields: { n: integer }, outputFile: RUNS.md } }
            migrations:
              - { version: 10, sql: "UPDATE run SET n = n + 1" }
              - { version: 9, sql: "INSERT INTO run VALUES (1); CREATE INDEX run_n ON run (n)" }
            """);

        var outcomes =
            await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => Tool.RunAsync(folder, "render", "--json")));

        Assert.Equal(1, outcomes.Sum(outcome => outcome.Json.GetProperty("filesWritten").GetArrayLength()));
        Assert.Equal("- n: 2", folder.Read("context/RUNS.md"));
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public async Task A_watch_shows_another_programs_change_and_ends_well_on_a_signal(string signal)
    {
        using var folder = Tool.TeamFolder();
        using var watch = Tool.Start(folder, "watch", "--cleanup");
        await Team.UntilAsync(() => watch.Output.Contains("Rendered 8 files"));

        folder.Sql("DELETE FROM agent WHERE id = 'a3'");
        await Team.UntilAsync(() => watch.Output.Contains("Cleanup: removed 1 dirs, 2 files"));
        var outcome = (await watch.SignalAsync(signal)).Succeeded();

        Assert.Matches(@"^\[\d\d:\d\d:\d\d\] Rendered 8 files in \d+ms$", outcome.Lines[0]);
        Assert.Equal("", outcome.Errors);
        Assert.DoesNotContain("writer", folder.Read("context/.lattice/manifest.json"));
    }

    [Fact]
    public async Task Watchers_that_share_a_folder_and_are_killed_at_random_lose_nothing_and_show_no_half_file()
    {
        using var folder = Tool.TeamFolder();
        folder.Sql("""
            PRAGMA journal_mode = WAL;
            WITH RECURSIVE n(i) AS (SELECT 4 UNION ALL SELECT i + 1 FROM n WHERE i < 60)
            INSERT INTO agent SELECT 'a' || i, 'agent-' || i, '' FROM n
            """);
        (await Tool.RunAsync(folder, "render")).Succeeded();
        for (var i = 4; i <= 60; i++)
        {
            folder.Write($"context/agents/agent-{i}/SESSION.md", $"a{i}");
        }

        using var stop = new CancellationTokenSource();
        var writing = Task.Run(() => KeepWritingAsync(folder, stop.Token));
        var reading = Task.Run(() => KeepReadingAsync(folder["context/agents/builder/AGENT.md"], stop.Token));
        await Task.WhenAll(KeepKillingAsync(folder, seed: 1), KeepKillingAsync(folder, seed: 2));
        await stop.CancelAsync();
        await Task.WhenAll(writing, reading);

        (await Tool.RunAsync(folder, "reconcile")).Succeeded();
        (await Tool.RunAsync(folder, "render", "--output", "fresh")).Succeeded();
        var expected = folder.Tree("fresh");
        for (var i = 4; i <= 60; i++)
        {
            expected[$"agents/{folder.Sql($"SELECT slug FROM agent WHERE id = 'a{i}'")}/SESSION.md"] = $"a{i}";
        }

        TempFolder.AssertSameTree(expected, folder.Tree());
        Assert.False(folder.Has("context/.lattice/conflicts"));
    }

    [Fact]
    public async Task A_locked_database_is_one_error_and_the_old_files_stay()
    {
        using var folder = await RenderedAsync("wal: false\nbusyTimeout: 100");
        var before = folder.Tree();
        using var holder = new SqliteConnection($"Data Source={folder["app.db"]};Pooling=False");
        holder.Open();
        using var command = new SqliteCommand("BEGIN EXCLUSIVE; DELETE FROM task", holder);
        command.ExecuteNonQuery();

        (await Tool.RunAsync(folder, "reconcile")).FailedWith("is locked");

        Assert.Equal(before, folder.Tree());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4096)]
    public async Task A_corrupt_database_is_one_error_and_the_old_files_stay(int intactBytes)
    {
        using var folder = await RenderedAsync();
        var before = folder.Tree();
        var bytes = await File.ReadAllBytesAsync(folder["app.db"]);
        bytes.AsSpan(intactBytes).Fill(0x55);
        await File.WriteAllBytesAsync(folder["app.db"], bytes);

        (await Tool.RunAsync(folder, "reconcile")).FailedWith("corrupt");

        Assert.Equal(before, folder.Tree());
    }

    [Fact]
    public async Task A_full_disk_is_one_error_and_the_old_files_stay()
    {
        using var folder = Tool.TeamFolder();
        Directory.CreateDirectory(folder["context"]);
        var mounted = await Tool.RunAsync("sh", folder, "-c", "mount -t tmpfs -o size=512k tmpfs context");
        Assert.SkipUnless(mounted.ExitCode == 0, "Needs the right to mount a small file system.");
        try
        {
            await AssertRefusedWholeAsync(folder, () => Tool.RunAsync(folder, "render"), "the disk is full");
        }
        finally
        {
            await Tool.RunAsync("umount", folder, "context");
        }
    }

    [Fact]
    public async Task A_limit_on_the_size_of_files_is_one_error_and_the_old_files_stay()
    {
        using var folder = Tool.TeamFolder();

        // The runtime keeps its code in a file too, unless it is told not to.
        const string Limited = "ulimit -f 1024; DOTNET_EnableWriteXorExecute=0 exec \"$0\" render";
        await AssertRefusedWholeAsync(folder, () => Tool.RunAsync("sh", folder, "-c", Limited, Tool.Path), "too large");
    }

    private static async Task AssertRefusedWholeAsync(TempFolder folder, Func<Task<Outcome>> render, string cause)
    {
        (await Tool.RunAsync(folder, "render")).Succeeded();
        var before = folder.Tree();
        folder.Sql("UPDATE agent SET role = iif(id = 'a3', hex(zeroblob(1000000)), 'new')");

        (await render()).FailedWith(cause);
        Assert.Equal(before, folder.Tree());

        folder.Sql("UPDATE agent SET role = 'small' WHERE id = 'a3'");
        (await Tool.RunAsync(folder, "render")).Succeeded();
        Assert.EndsWith("role: new", folder.Read("context/agents/builder/AGENT.md"));
    }

    private static async Task<TempFolder> RenderedAsync(string moreConfig = "")
    {
        var folder = Tool.TeamFolder(moreConfig);
        (await Tool.RunAsync(folder, "render")).Succeeded();
        return folder;
    }

    private static async Task KeepKillingAsync(TempFolder folder, int seed)
    {
        var random = new Random(seed);
        for (var i = 0; i < 8; i++)
        {
            using var watch = Tool.Start(folder, "watch", "--cleanup", "--interval", "20");
            await Team.UntilAsync(() => watch.Output.Length + watch.Errors.Length > 0);
            await Task.Delay(random.Next(300));
            Assert.Equal("", watch.Errors);
        }
    }

    /// <summary>Changes many files at once, and passes the folders' names round among their owners.</summary>
    private static async Task KeepWritingAsync(TempFolder folder, CancellationToken stop)
    {
        for (var round = 1; !stop.IsCancellationRequested; round++)
        {
            folder.Sql($"""
                BEGIN IMMEDIATE;
                UPDATE agent SET role = '{round}' || hex(zeroblob(20000)) || 'end' WHERE id = 'a1';
                UPDATE agent SET slug = 'agent-' || ((rowid + {round}) % 70) WHERE rowid > 3;
                COMMIT
                """);
            await Task.Delay(10, CancellationToken.None);
        }
    }

    private static async Task KeepReadingAsync(string path, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            Assert.Matches("(builds|end)$", (await File.ReadAllTextAsync(path, CancellationToken.None))[^6..]);
            await Task.Delay(1, CancellationToken.None);
        }
    }
}
