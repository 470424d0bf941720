using Microsoft.Data.Sqlite;
using static LatticeSql.Tests.Storage.Stores;

namespace LatticeSql.Tests.Storage;

public sealed class CancellationTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly CancellationTokenSource _source = new();

    public void Dispose()
    {
        _source.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public async Task A_long_query_stops_and_the_database_goes_on()
    {
        await using var db = await InMemory.OpenAsync();
        _source.CancelAfter(20);

        await StopsAsync(() => db.QueryAsync(Endless, cancellationToken: _source.Token));

        Assert.Equal(1, await db.ScalarAsync<int>("SELECT 1"));
    }

    [Fact]
    public async Task A_script_stops_between_its_statements()
    {
        await using var db = await InMemory.WithTasks()
            .Options(options => options with
            {
                ConfigureConnection = connection =>
                    ((SqliteConnection)connection).CreateFunction("cancel", () => _source.CancelAsync().Id),
            })
            .OpenAsync();

        await StopsAsync(() => db.ExecuteAsync(
            "SELECT cancel(); INSERT INTO task (title) VALUES ('late')", cancellationToken: _source.Token));

        Assert.Equal(0, await db.Table("task").CountAsync());
    }

    [Fact]
    public async Task A_wait_for_another_program_stops()
    {
        await using var db = await _folder.Database().WithTasks()
            .Options(options => options with { BusyTimeout = Timeout.InfiniteTimeSpan }).OpenAsync();
        using var other = new OtherProgram(_folder, "BEGIN IMMEDIATE");

        var write = db.Table("task").InsertAsync(new { title = "a" }, _source.Token);
        await _source.CancelAsync();

        await StopsAsync(() => write);
    }

    [Fact]
    public async Task A_wait_for_another_transaction_stops()
    {
        await using var db = await InMemory.WithTasks().OpenAsync();
        var release = new TaskCompletionSource();
        var holder = db.TransactionAsync(() => release.Task);

        var write = db.Table("task").InsertAsync(new { title = "a" }, _source.Token);
        await _source.CancelAsync();

        await StopsAsync(() => write);
        release.SetResult();
        await holder;
    }

    [Fact]
    public async Task A_bulk_write_that_is_cancelled_writes_nothing()
    {
        await using var db = await InMemory.WithTasks().OpenAsync();

        await StopsAsync(() => db.Table("task").InsertManyAsync(Rows(), _source.Token));

        Assert.Equal(0, await db.Table("task").CountAsync());

        IEnumerable<object> Rows()
        {
            yield return new { title = "a" };
            _source.Cancel();
        }
    }

    [Fact]
    public async Task A_stream_stops_between_rows()
    {
        await using var db = await _folder.Database().OpenAsync();

        await StopsAsync(async () =>
        {
            await foreach (var _ in db.StreamAsync<long>(Endless.Replace("max(i)", "i"), null, _source.Token))
            {
                await _source.CancelAsync();
            }
        });
    }

    private static Task<OperationCanceledException> StopsAsync(Func<Task> call) =>
        Assert.ThrowsAnyAsync<OperationCanceledException>(call);
}
