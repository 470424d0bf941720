using BenchmarkDotNet.Attributes;

namespace LatticeSql.Benchmarks;

/// <summary>The same inserts without and with Lattice's triggers. Times are per row.</summary>
public class TrackingCost
{
    private const int Batch = 1000;

    // Long enough for InsertManyAsync to stop logging rows and mark the whole table.
    private const int Import = 30_000;

    private Workspace _plain = null!;
    private Workspace _tracked = null!;

    [GlobalSetup]
    public async Task OpenAsync() =>
        (_plain, _tracked) = (await Workspace.OpenAsync(), await Workspace.OpenAsync(isTracked: true));

    [GlobalCleanup]
    public async Task CloseAsync()
    {
        await _plain.DisposeAsync();
        await _tracked.DisposeAsync();
    }

    [Benchmark(Baseline = true), BenchmarkCategory("a commit each")]
    public Task Commit() => _plain.Tickets.InsertAsync(_plain.Next());

    [Benchmark, BenchmarkCategory("a commit each")]
    public Task CommitTracked() => _tracked.Tickets.InsertAsync(_tracked.Next());

    [Benchmark(Baseline = true, OperationsPerInvoke = Batch), BenchmarkCategory("bare, one transaction")]
    public void RowByRow() => _plain.RepeatInBareTransaction(Batch, _plain.InsertBare);

    [Benchmark(OperationsPerInvoke = Batch), BenchmarkCategory("bare, one transaction")]
    public void RowByRowTracked() => _tracked.RepeatInBareTransaction(Batch, _tracked.InsertBare);

    [Benchmark(Baseline = true, OperationsPerInvoke = Batch), BenchmarkCategory("InsertMany, 1,000")]
    public Task Many() => _plain.Tickets.InsertManyAsync(_plain.Next(Batch));

    [Benchmark(OperationsPerInvoke = Batch), BenchmarkCategory("InsertMany, 1,000")]
    public Task ManyTracked() => _tracked.Tickets.InsertManyAsync(_tracked.Next(Batch));

    [Benchmark(Baseline = true, OperationsPerInvoke = Import), BenchmarkCategory("InsertMany, 30,000")]
    public Task Bulk() => _plain.Tickets.InsertManyAsync(_plain.Next(Import));

    [Benchmark(OperationsPerInvoke = Import), BenchmarkCategory("InsertMany, 30,000")]
    public Task BulkTracked() => _tracked.Tickets.InsertManyAsync(_tracked.Next(Import));
}
