using BenchmarkDotNet.Attributes;

namespace LatticeSql.Benchmarks;

/// <summary>
/// 10,000 rows into an empty, tracked table: in one bulk insert, or as entries of a SESSION.md, each of which also gets
/// a row in the ledger and one in the history. No file shows the rows, so that rendering is not counted.
/// </summary>
[InvocationCount(1), WarmupCount(40)]
public class Entries
{
    private const int Count = 10_000;

    private const string Config = """
        db: app.db
        entities:
          agent: { fields: { id: { type: text, primaryKey: true } } }
          ticket:
            fields:
              id: { type: text, primaryKey: true }
              agent_id: text
              title: text
              notes: text
              priority: integer
              hours: real
        entityContexts:
          agent:
            directoryRoot: agents
            files:
              URGENT.md:
                source:
                  { type: hasMany, table: ticket, foreignKey: agent_id, filters: [{ col: priority, op: lt, val: 0 }] }
        writeback: [{ files: agents/*/SESSION.md, allow: { ticket: { own: agent_id } } }]
        migrations:
          - { version: 1, sql: "CREATE INDEX ticket_by_agent ON ticket (agent_id); INSERT INTO agent VALUES ('a')" }
        """;

    private static readonly Ticket[] Tickets =
        [.. Enumerable.Range(0, Count).Select(n => Ticket.Numbered(n) with { AgentId = "a" })];

    private static readonly string Session = string.Concat(Tickets.Select(ticket => FormattableString.Invariant($"""
        ---
        type: write
        timestamp: 2030-01-31T09:30:00Z
        op: create
        table: ticket
        ---
        id: {ticket.Id}
        title: {ticket.Title}
        notes: {ticket.Notes}
        priority: {ticket.Priority}
        hours: {ticket.Hours}
        ===

        """)));

    private string _folder = null!;
    private Lattice _db = null!;

    private string Output => Path.Join(_folder, "context");

    [IterationSetup]
    public void Open() => OpenAsync().GetAwaiter().GetResult();

    [IterationCleanup]
    public void Close() => CloseAsync().GetAwaiter().GetResult();

    [Benchmark(Baseline = true)]
    public Task InsertMany() => _db.Table<Ticket>("ticket").InsertManyAsync(Tickets);

    [Benchmark]
    public Task Sync() => _db.SyncAsync(Output);

    private async Task OpenAsync()
    {
        _folder = Directory.CreateTempSubdirectory("lattice-").FullName;
        _db = await Lattice.FromYaml(Config, _folder).OpenAsync();
        await _db.SyncAsync(Output);
        await File.WriteAllTextAsync(Path.Join(Output, "agents/a/SESSION.md"), Session);
    }

    private async Task CloseAsync()
    {
        var stored = await _db.Table("ticket").CountAsync();
        await _db.DisposeAsync();
        Directory.Delete(_folder, recursive: true);
        if (stored != Count)
        {
            throw new InvalidOperationException($"{stored} rows were stored, of {Count}.");
        }
    }
}
