using LatticeSql.Changes;
using LatticeSql.Postgres.Schema;
using LatticeSql.Postgres.Values;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Postgres.Changes;

/// <summary>Gives the values in the log's entries the spelling that they have in rows.</summary>
internal sealed class EntryDecoder(Session session, SchemaReader schema, CancellationToken cancellationToken)
{
    private readonly Dictionary<string, (RowShape Shape, PostgresColumn?[] Columns)> _tables = [];
    private Dictionary<string, List<string>>? _registry;

    /// <returns>Null if the table is not tracked any more.</returns>
    public async ValueTask<LoggedChange?> ReadAsync(Row entry)
    {
        var name = entry.Text("tbl");
        if (!_tables.TryGetValue(name, out var table))
        {
            _registry ??= await new TrackedColumns(session, cancellationToken).ReadAsync();
            if (!_registry.TryGetValue(name, out var names))
            {
                return null;
            }

            var info = await schema.DescribeAsync(session, name, cancellationToken);
            table = _tables[name] = (new([.. names]), [.. names.Select(column => (PostgresColumn?)info?.Find(column))]);
        }

        return TryRead(entry["before"], out var before) && TryRead(entry["after"], out var after)
            ? new LoggedChange(name, before, after)
            : new LoggedChange(name, null, null);

        bool TryRead(object? logged, out Row? row)
        {
            row = logged is string json && ArrayText.Parse(json) is var texts
                && texts.Count == table.Columns.Length && !table.Columns.Contains(null)
                ? new Row(table.Shape, [.. texts.Zip(table.Columns, Read)])
                : null;
            return logged is null || row is not null;
        }

        static object? Read(string? text, PostgresColumn? column) =>
            text is null ? null : ValueReader.Read(text, column!.TypeId, column.ElementId);
    }
}
