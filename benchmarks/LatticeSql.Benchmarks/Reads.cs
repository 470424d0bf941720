using BenchmarkDotNet.Attributes;
using Microsoft.Data.Sqlite;

namespace LatticeSql.Benchmarks;

/// <summary>One row by key, and 50 by an index, among 10,000. Both sides make an object of every row.</summary>
public class Reads
{
    private const int Size = 10_000;

    private readonly Ticket[] _all = [.. Enumerable.Range(0, Size).Select(Ticket.Numbered)];
    private Workspace _workspace = null!;
    private SqliteCommand _get = null!;
    private SqliteCommand _query = null!;
    private int _turn;

    private Ticket Wanted => _all[_turn = (_turn + 7919) % Size];

    [GlobalSetup]
    public async Task OpenAsync()
    {
        _workspace = await Workspace.OpenAsync();
        await _workspace.Tickets.InsertManyAsync(_all);
        _get = _workspace.Prepare("SELECT * FROM ticket WHERE id = $0", parameters: 1);
        _query = _workspace.Prepare("SELECT * FROM ticket WHERE agent_id = $0 ORDER BY rowid", parameters: 1);
    }

    [GlobalCleanup]
    public async Task CloseAsync() => await _workspace.DisposeAsync();

    [Benchmark(Baseline = true), BenchmarkCategory("get")]
    public object[]? BareGet() => Get(ReadValues);

    [Benchmark, BenchmarkCategory("get")]
    public Task<Row?> LatticeGet() => _workspace.Rows.GetAsync(Wanted.Id);

    [Benchmark(Baseline = true), BenchmarkCategory("get, typed")]
    public Ticket? BareGetTyped() => Get(ReadTicket);

    [Benchmark, BenchmarkCategory("get, typed")]
    public Task<Ticket?> LatticeGetTyped() => _workspace.Tickets.GetAsync(Wanted.Id);

    [Benchmark(Baseline = true), BenchmarkCategory("query")]
    public List<object[]> BareQuery() => Query(ReadValues);

    [Benchmark, BenchmarkCategory("query")]
    public Task<IReadOnlyList<Row>> LatticeQuery() => _workspace.Rows.QueryAsync(new { agent_id = Wanted.AgentId });

    [Benchmark(Baseline = true), BenchmarkCategory("query, typed")]
    public List<Ticket> BareQueryTyped() => Query(ReadTicket);

    [Benchmark, BenchmarkCategory("query, typed")]
    public Task<IReadOnlyList<Ticket>> LatticeQueryTyped() => _workspace.Tickets.QueryAsync(new { Wanted.AgentId });

    private static object[] ReadValues(SqliteDataReader reader)
    {
        var values = new object[reader.FieldCount];
        reader.GetValues(values);
        return values;
    }

    private static Ticket ReadTicket(SqliteDataReader reader) => new(
        reader.GetString(0),
        reader.GetString(1),
        reader.GetString(2),
        reader.IsDBNull(3) ? null : reader.GetString(3),
        reader.GetInt32(4),
        reader.GetDouble(5));

    private T? Get<T>(Func<SqliteDataReader, T> read)
    {
        _get.Parameters[0].Value = Wanted.Id;
        using var reader = _get.ExecuteReader();
        return reader.Read() ? read(reader) : default;
    }

    private List<T> Query<T>(Func<SqliteDataReader, T> read)
    {
        _query.Parameters[0].Value = Wanted.AgentId;
        using var reader = _query.ExecuteReader();
        List<T> rows = [];
        while (reader.Read())
        {
            rows.Add(read(reader));
        }

        return rows;
    }
}
