using LatticeSql.History;
using LatticeSql.Postgres.Connecting;
using LatticeSql.Postgres.Values;
using LatticeSql.Schema;
using LatticeSql.Storage;
using LatticeSql.Writeback.Entries;

namespace LatticeSql.Postgres.Copying;

/// <summary>Copies a SQLite database from one snapshot into one transaction.</summary>
internal sealed class Copier(
    Store source, Session from, PostgresDatabase target, PostgresSession to, CancellationToken cancellationToken)
{
    private const int ReadAtOnce = 1024;

    /// <summary>The change log is left behind: its positions mean nothing on another database.</summary>
    private static readonly string[] Records =
    [
        Historian.Table, "_lattice_ledger_files", "_lattice_ledger", Migrator.Ledger, "__lattice_migrations_v1",
        "_lattice_writeback_seen", "_lattice_writeback_offset",
    ];

    private readonly OrderedDictionary<string, long> _rows = [];
    private readonly List<string> _warnings = [];

    private SchemaReader Schema => source.Database.Schema;

    public async Task<CopyResult> RunAsync()
    {
        await to.LockAsync(Locks.Schema, cancellationToken);
        foreach (var own in new[] { Historian.Tables, Ledger.Tables })
        {
            if (await own.ExistAsync(from, Schema, cancellationToken))
            {
                await own.EnsureAsync(to, target, cancellationToken);
            }
        }

        var trimmings = new Trimmings(Schema, from, target.Schema, to, _warnings, cancellationToken);
        foreach (var name in (await Schema.TablesAsync(from, cancellationToken)).Concat(Records))
        {
            if (await Schema.DescribeAsync(from, name, cancellationToken) is not { } table)
            {
                continue;
            }

            try
            {
                var isNew = await target.Schema.DescribeAsync(to, name, cancellationToken) is null;
                trimmings.Due.AddRange(isNew ? [table] : []);
                await (table.Kind == TableKind.Table ? CopyAsync(table, isNew) : Task.CompletedTask);
            }
            catch (LatticeException error) when (!DatabaseException.IsOutage(error))
            {
                throw new LatticeException($"Cannot copy '{name}', so nothing was copied. {error.Message}", error);
            }
        }

        await trimmings.AddAsync();
        return new CopyResult(_rows, _warnings);
    }

    private static string Field(object? value) => value switch
    {
        null => @"\N",
        byte[] bytes => @"\\x" + Convert.ToHexString(bytes),
        _ => RawResult.WellFormed(ValueText.Of(value))
            .Replace(@"\", @"\\").Replace("\t", @"\t").Replace("\n", @"\n").Replace("\r", @"\r"),
    };

    private async Task CopyAsync(TableInfo info, bool isNew)
    {
        var table = await source.Catalog.GetAsync(info.Name, cancellationToken);
        if (isNew)
        {
            var survey = new TableSurvey(table);
            await ForEachAsync(table, row =>
            {
                survey.Observe(row);
                return Task.CompletedTask;
            });
            await to.ExecuteScriptAsync(new(target.Dialect.CreateTable(survey.Define(_warnings))), cancellationToken);
        }

        var copy = (await target.Schema.DescribeAsync(to, info.Name, cancellationToken))!;
        if (await CountAsync(to, copy) > 0)
        {
            throw new LatticeException("The target has rows in it already. Copy into an empty database.");
        }

        var columns = info.Columns
            .Select(column => copy.Find(column.Name) ?? throw new LatticeException(
                $"The target's table has no column '{column.Name}'. Add it, or drop the table."))
            .Where(column => !column.IsGenerated).ToList();
        await to.CopyAsync(
            $"COPY {copy.Quoted} ({SqlName.QuoteAll(columns.Select(column => column.Name))}) FROM STDIN",
            writer => ForEachAsync(table, row => writer.WriteAsync(
                string.Join('\t', columns.Select(column => Field(column.ToStored(row[column.Name])))) + "\n")),
            cancellationToken);
        await FinishAsync(info, copy);
    }

    private async Task FinishAsync(TableInfo original, TableInfo copy)
    {
        var (expected, found) = (await CountAsync(from, original), await CountAsync(to, copy));
        _rows[original.Name] = expected == found
            ? found
            : throw new LatticeException(
                $"It has {expected} rows, and its copy has {found}. Check the target's triggers.");
        if (copy is { HasGeneratedKey: true, PrimaryKey: [var key] })
        {
            var highest = $"max({SqlName.Quote(key)})";
            var sql = $"SELECT setval(pg_get_serial_sequence(?, ?), {highest}) FROM {copy.Quoted} HAVING {highest} > 0";
            await to.ExecuteAsync(new(sql, copy.Quoted, key), cancellationToken);
        }

        await to.ExecuteAsync(new($"ANALYZE {copy.Quoted}"), cancellationToken);
    }

    private async Task<long> CountAsync(Session session, TableInfo table) =>
        (long)(await session.ScalarAsync(new($"SELECT count(*) FROM {table.Quoted}"), cancellationToken))!;

    private async Task ForEachAsync(TableModel table, Func<Row, Task> take)
    {
        var all = new QuerySql(source.Database, table).OrderBy([]).ToCommand();
        using var cursor = await from.OpenAsync(all, cancellationToken);
        while (await cursor.ReadAsync(ReadAtOnce, cancellationToken) is { Count: > 0 } rows)
        {
            foreach (var row in rows)
            {
                await take(row);
            }
        }
    }
}
