using System.Collections.Concurrent;
using Npgsql;

namespace LatticeSql.Tests.Postgres;

[OnPostgres]
public sealed class ManyHostsTests
{
    [Fact]
    public async Task Hosts_that_start_together_set_up_once_and_store_each_entry_once()
    {
        using var folder = new TempFolder();
        var sql = Fixtures.ForPostgres(Sessions.Sql);
        var config = folder.Write("lattice.config.yml", $"db: {folder.Location}\n{Sessions.Config}");

        await Task.WhenAll(Enumerable.Range(0, 4).Select(host => Task.Run(async () =>
        {
            await using var db = await Lattice.FromConfig(config).Migrations(new Migration(1, sql)).OpenAsync();
            var (output, session) = (folder[$"host{host}"], $"host{host}/{Sessions.Builder}");
            for (var round = 1; round <= 5; round++)
            {
                var entries = Enumerable.Range(0, round * 4).Select(i => Sessions.Create($"{host}-{i}"));
                folder.Write(session, string.Concat(entries));
                Assert.Equal(4, (await db.SyncAsync(output)).Entries.Applied);
            }
        })));

        Assert.Equal("80 80", folder.Sql("SELECT count(*) || ' ' || count(DISTINCT title) FROM task WHERE id > 3"));
    }

    [Fact]
    public async Task Agents_on_two_hosts_may_write_the_same_words()
    {
        await using var project = await Sessions.SyncedAsync();
        await project.SubmitAsync(Sessions.Create("Alike"));

        project.Folder.Write("other/agents/tester/SESSION.md", Sessions.Create("Alike"));
        await project.Db.SyncAsync(project.Folder["other"]);

        Assert.Equal("Alike|Alike", project.NewTasks());
    }

    [Fact]
    public async Task Racing_transactions_rewards_and_upserts_lose_nothing()
    {
        await using var project = await Project.OpenAsync(
            "entities: { tally: { rewardTracking: true } }",
            "CREATE TABLE tally (id INTEGER PRIMARY KEY, name TEXT, n INTEGER)");
        var (db, tally) = (project.Db, project.Db.Table("tally"));
        await tally.InsertAsync(new { id = 1, n = 0 });

        await Task.WhenAll(Enumerable.Range(0, 12).Select(_ => Task.Run(async () =>
        {
            await db.TransactionAsync(
                async () => await tally.UpdateAsync(1, new { n = (await tally.GetAsync(1))!.Get<int>("n") + 1 }));
            await tally.RewardAsync(1, [1]);
            await tally.UpsertAsync(new { id = 100, n = 1 });
            await tally.UpsertByNaturalKeyAsync("name", "one", new { n = 1 });
        })));

        var first = (await tally.GetAsync(1))!;
        Assert.Equal((12L, 12L, 3L), (first["n"], first["_reward_count"], await tally.CountAsync()));
    }

    [Fact]
    public async Task A_deadlock_is_retried()
    {
        await using var project = await Team.RenderedAsync();
        TaskCompletionSource[] holding = [new(), new()];
        var runs = 0;

        await Task.WhenAll(Enumerable.Range(0, 2).Select(me => project.Db.TransactionAsync(async () =>
        {
            Interlocked.Increment(ref runs);
            await project.Db.ExecuteAsync("UPDATE task SET note = concat(note, 'x') WHERE id = ?", 1 + me);
            holding[me].TrySetResult();
            await holding[1 - me].Task;
            await project.Db.ExecuteAsync("UPDATE task SET note = concat(note, 'x') WHERE id = ?", 2 - me);
        })));

        Assert.True(runs > 2);
        Assert.Equal("xx,xx", project.Sql("SELECT group_concat(note) FROM task"));
    }

    [Fact]
    public async Task Rows_that_can_be_read_only_once_are_not_half_retried()
    {
        await using var project = await Team.RenderedAsync();
        var queue = new Queue<object>([new { id = 8 }, new { id = 9 }]);

        var error = await Assert.ThrowsAnyAsync<LatticeException>(() => project.Db.TransactionAsync(async () =>
        {
            await project.Db.Table("task")
                .InsertManyAsync(Enumerable.Range(0, queue.Count).Select(_ => queue.Dequeue()));
            project.Sql("UPDATE task SET note = 'first' WHERE id = 1");
            await project.Db.Table("task").UpdateAsync(1, new { note = "second" });
        }));

        Assert.True(error.IsTransient);
        Assert.Equal("", project.NewTasks());
    }

    [Fact]
    public async Task After_a_crash_of_the_server_a_watcher_catches_up_and_stores_what_waited()
    {
        using var server = new PostgresServer();
        using var folder = new TempFolder();
        var url = server.CreateDatabase();
        PostgresServer.Run(url, Fixtures.ForPostgres(Sessions.Sql));
        await using var db = await Lattice.FromYaml($"db: {url}\n{Sessions.Config}").OpenAsync();
        ConcurrentQueue<Exception> errors = [];
        await using var watcher = await db.WatchAsync(
            folder["context"], new() { Interval = TimeSpan.FromMilliseconds(100), OnError = errors.Enqueue });

        server.Crash();
        folder.Write($"context/{Sessions.Builder}", Sessions.Create("In the dark"));
        await Team.UntilAsync(() => watcher.Problems.Count > 0);
        server.Start();
        PostgresServer.Run(url, "UPDATE task SET title = 'Afterwards' WHERE id = 1");

        await Team.UntilAsync(() => watcher.Problems.Count == 0
            && folder.Read("context/agents/builder/TASKS.md") == "- Afterwards\n- In the dark");
        Assert.Equal(4, await db.Table("task").CountAsync());
        Assert.All(errors, error => Assert.DoesNotContain(new Uri(url).UserInfo.Split(':')[1], error.ToString()));
    }

    [Fact]
    public async Task A_data_source_is_used_and_left_as_it_was()
    {
        await using var project = await Project.OpenAsync(Team.Config, Team.Sql);
        await using var source = NpgsqlDataSource.Create(
            PostgresServer.ConnectionString(project.Folder.Location) + ";Maximum Pool Size=1;No Reset On Close=true");

        await using (var db = await Lattice.FromYaml($"db: unused.db\n{Team.Config}").Database(source).OpenAsync())
        {
            await db.Table("task").InsertAsync(new { agent_id = "a3", title = "Through the source" });
            await db.RenderAsync(project.Output);
        }

        Assert.Equal("- Through the source", project["agents/writer/TASKS.md"]);
        await using var zone = source.CreateCommand("SHOW timezone");
        Assert.Equal("Asia/Kathmandu", await zone.ExecuteScalarAsync());
    }

    [Fact]
    public async Task A_cancelled_statement_stops_and_a_stream_does_not_wait_for_its_end()
    {
        await using var project = await Project.OpenAsync("");
        using var soon = new CancellationTokenSource(100);
        const string Endless = "WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n";

        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => project.Db.QueryAsync("SELECT pg_sleep(600)", cancellationToken: soon.Token));

        Assert.Equal([1, 2], await project.Db.StreamAsync<int>(Endless).Take(2).ToListAsync());
        await project.Db.ExecuteAsync("VACUUM");
    }
}
