using static LatticeSql.Tests.Storage.Stores;

namespace LatticeSql.Tests.Storage;

public class TransactionTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Writes_are_seen_inside_at_once_and_outside_after_the_commit()
    {
        await using var db = await _folder.Database().WithTasks().OpenAsync();

        var inside = await db.TransactionAsync(async () =>
        {
            await AddAsync(db, "a");
            Assert.Equal(0L, _folder.Sql("SELECT count(*) FROM task"));
            return await db.Table("task").CountAsync();
        });

        Assert.Equal((1L, 1L), (inside, _folder.Sql("SELECT count(*) FROM task")));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_exception_undoes_the_transaction_that_it_leaves_and_no_more(bool inMemory)
    {
        await using var db = await _folder.Database(inMemory).WithTasks().OpenAsync();

        await db.TransactionAsync(async () =>
        {
            await AddAsync(db, "a");
            await Assert.ThrowsAsync<TimeoutException>(() => db.TransactionAsync(async () =>
            {
                await db.TransactionAsync(() => AddAsync(db, "b"));
                throw new TimeoutException();
            }));
            await FailsAsync(() => AddAsync(db, "a"), "Another row has that value");
            await AddAsync(db, "c");
        });
        await FailsAsync(() => db.TransactionAsync(async () =>
        {
            await AddAsync(db, "d");
            await AddAsync(db, "a");
        }));

        Assert.Equal("a,c", await db.Table("task").ListAsync("id"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Parallel_calls_inside_share_the_transaction_and_keep_their_own_savepoints(bool inMemory)
    {
        await using var db = await _folder.Database(inMemory).WithTasks().OpenAsync();

        await db.TransactionAsync(() => Parallel.ForAsync(0, 40, async (i, _) =>
        {
            await AddAsync(db, $"kept {i}");
            await FailsAsync(() => db.Table("task").InsertManyAsync([new { title = "undone" }, new { status = "" }]));
        }));

        Assert.Equal(40, await db.Table("task").CountAsync());
    }

    [Fact]
    [OnlySqlite]
    public async Task After_a_failure_that_rolls_everything_back_nothing_more_is_written()
    {
        await using var db = await InMemory.WithTasks().OpenAsync();

        await FailsAsync(
            () => db.TransactionAsync(async () =>
            {
                await AddAsync(db, "a");
                await FailsAsync(() => db.ExecuteAsync("INSERT OR ROLLBACK INTO task (id, title) VALUES ('a', '')"));
                await FailsAsync(() => AddAsync(db, "b"), "rolled the whole transaction back");
            }),
            "rolled the whole transaction back");
        await AddAsync(db, "c");

        Assert.Equal("c", await db.Table("task").ListAsync("id"));
    }

    [Fact]
    [OnlySqlite]
    public async Task A_commit_that_is_refused_leaves_no_transaction_open()
    {
        await using var db = await InMemory.OpenWithAsync(
            "CREATE TABLE t (id INTEGER PRIMARY KEY, parent REFERENCES t DEFERRABLE INITIALLY DEFERRED)");

        await FailsAsync(() => db.TransactionAsync(() => db.Table("t").InsertAsync(new { parent = 9 })), "FOREIGN KEY");

        Assert.Equal("1", await db.Table("t").UpsertAsync(new { parent = 1 }));
    }

    [Fact]
    public async Task Work_that_outlives_a_transaction_stands_by_itself()
    {
        await using var db = await InMemory.WithTasks().OpenAsync();
        var ended = new TaskCompletionSource();

        var late = await db.TransactionAsync(() => Task.FromResult(Task.Run(async () =>
        {
            await ended.Task;
            await AddAsync(db, "late");
        })));
        ended.SetResult();
        await late;

        Assert.Equal("late", await db.Table("task").ListAsync("id"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Many_threads_lose_no_update(bool inMemory)
    {
        await using var db = await _folder.Database(inMemory).WithTasks().OpenAsync();
        var tasks = db.Table("task");
        await tasks.InsertAsync(new { id = "n", title = "", priority = 0 });

        await Parallel.ForAsync(0, 100, new ParallelOptions { MaxDegreeOfParallelism = 12 }, async (i, token) =>
        {
            await db.TransactionAsync(
                async () =>
                {
                    var before = (await tasks.GetAsync("n", token))!.Get<int>("priority");
                    await Task.Yield();
                    await tasks.UpdateAsync("n", new { priority = before + 1 }, token);
                },
                token);
            await tasks.UpsertByAsync("title", $"shared {i % 5}", new { priority = i }, token);
            Assert.InRange(await tasks.CountAsync(token), 2, 6);
        });

        Assert.Equal(100L, (await tasks.GetAsync("n"))!["priority"]);
    }

    private static Task<string> AddAsync(Lattice db, string id) => db.Table("task").InsertAsync(new { id, title = id });
}
