using BenchmarkDotNet.Attributes;

namespace LatticeSql.Benchmarks;

/// <summary>Inserts into a table without triggers. Times are per row.</summary>
public class Inserts
{
    private const int Batch = 1000;

    private Workspace _workspace = null!;

    [GlobalSetup]
    public async Task OpenAsync() => _workspace = await Workspace.OpenAsync();

    [GlobalCleanup]
    public async Task CloseAsync() => await _workspace.DisposeAsync();

    [Benchmark(Baseline = true), BenchmarkCategory("a commit each")]
    public void Bare() => _workspace.InsertBare();

    [Benchmark, BenchmarkCategory("a commit each")]
    public Task Untyped() => InsertUntypedAsync();

    [Benchmark, BenchmarkCategory("a commit each")]
    public Task Typed() => InsertTypedAsync();

    [Benchmark(Baseline = true, OperationsPerInvoke = Batch), BenchmarkCategory("one transaction")]
    public void BareInTransaction() => _workspace.RepeatInBareTransaction(Batch, _workspace.InsertBare);

    [Benchmark(OperationsPerInvoke = Batch), BenchmarkCategory("one transaction")]
    public Task UntypedInTransaction() => RepeatInTransactionAsync(InsertUntypedAsync);

    [Benchmark(OperationsPerInvoke = Batch), BenchmarkCategory("one transaction")]
    public Task TypedInTransaction() => RepeatInTransactionAsync(InsertTypedAsync);

    [Benchmark(OperationsPerInvoke = Batch), BenchmarkCategory("one transaction")]
    public Task InsertMany() => _workspace.Tickets.InsertManyAsync(_workspace.Next(Batch));

    [Benchmark(Baseline = true, OperationsPerInvoke = Batch), BenchmarkCategory("one transaction, integer key")]
    public void BareNumbered() => _workspace.RepeatInBareTransaction(Batch, () => _workspace.InsertNoteBare("Seen"));

    [Benchmark(OperationsPerInvoke = Batch), BenchmarkCategory("one transaction, integer key")]
    public Task Numbered()
    {
        var notes = _workspace.Db.Table("note");
        return RepeatInTransactionAsync(() => notes.InsertAsync(new { body = "Seen" }));
    }

    private Task<string> InsertUntypedAsync()
    {
        var (id, agentId, title, notes, priority, hours) = _workspace.Next();
        return _workspace.Rows.InsertAsync(new { id, agent_id = agentId, title, notes, priority, hours });
    }

    private Task<string> InsertTypedAsync() => _workspace.Tickets.InsertAsync(_workspace.Next());

    private Task RepeatInTransactionAsync(Func<Task> insert) => _workspace.Db.TransactionAsync(async () =>
    {
        for (var i = 0; i < Batch; i++)
        {
            await insert();
        }
    });
}
