using LatticeSql.Schema;

namespace LatticeSql.Storage.Sqlite;

/// <summary>The triggers that log one table's changes.</summary>
internal static class SqliteTriggers
{
    public const string Prefix = "_lattice_track_";

    /// <summary>
    /// Each trigger's statement by its name, spelt as SQLite keeps it, so that the two can be compared.
    /// </summary>
    public static Dictionary<string, string> For(
        TableInfo table, List<IndexInfo> indexes, IReadOnlyList<string> columns)
    {
        var triggers = new Dictionary<string, string>();
        var (quoted, literal) = (SqlName.Quote(table.Name), SqlName.Literal(table.Name));
        Add("insert", "AFTER INSERT", Log("NULL", Values("NEW")));
        Add("update", "AFTER UPDATE", Log(Values("OLD"), Values("NEW")));
        Add("delete", "AFTER DELETE", Log(Values("OLD"), "NULL"));

        // REPLACE deletes the rows in its way without firing a delete trigger, so they are noted beforehand.
        List<string> clashes = [.. indexes.Where(index => index.IsUnique).Select(index => Clash(table, index))];
        if (table.RowId is not null)
        {
            clashes.Add($"{table.RowId} = NEW.{table.RowId}");
        }

        if (clashes.Count > 0)
        {
            var identity = table.RowId is null ? table.PrimaryKey.Select(SqlName.Quote) : [table.RowId];
            var isItself = string.Join(" AND ", identity.Select(column => $"{column} IS OLD.{column}"));
            Add("insert_over", "BEFORE INSERT", LogLosers(""));
            Add("update_over", "BEFORE UPDATE", LogLosers($" AND NOT ({isItself})"));
        }

        return triggers;

        void Add(string kind, string when, string body)
        {
            var name = $"{Prefix}{kind}:{table.Name}";
            triggers[name] = $"CREATE TRIGGER {SqlName.Quote(name)} {when} ON {quoted} {body}";
        }

        string Values(string row) => columns.Count == 0
            ? "''"
            : string.Join(" || ',' || ", columns.Select(column => $"quote({row}.{SqlName.Quote(column)})"));

        string Log(string before, string after) =>
            $"BEGIN INSERT INTO _lattice_changes (tbl, before, after) VALUES ({literal}, {before}, {after}); END";

        // INSERT ... SELECT is dear even when it finds nothing, and it nearly always finds nothing.
        string LogLosers(string unless)
        {
            var losers = clashes.ConvertAll(clash => $"FROM {quoted} WHERE {clash}{unless}");
            var any = string.Join(" OR ", losers.Select(rows => $"EXISTS (SELECT 1 {rows})"));
            var logs = losers.Select(
                rows => $"INSERT INTO _lattice_changes (tbl, before) SELECT {literal}, {Values(quoted)} {rows};");
            return $"WHEN {any} BEGIN {string.Join(' ', logs)} END";
        }
    }

    /// <summary>The condition under which a stored row has the same entry in a unique index as the new one.</summary>
    private static string Clash(TableInfo table, IndexInfo index)
    {
        var terms = index.Terms.Select(term => term.Column is { } column
            ? $"{SqlName.Quote(column)} = NEW.{SqlName.Quote(column)} COLLATE {SqlName.Quote(term.Collation)}"
            : $"({term.Expression}) = ({OnNewRow(table, term.Expression!)}) COLLATE {SqlName.Quote(term.Collation)}");

        // Without its condition a partial index would not be used, and each write would read the whole table.
        return string.Join(" AND ", index.Condition is null ? terms : terms.Append($"({index.Condition})"));
    }

    private static string OnNewRow(TableInfo table, string expression)
    {
        var named = SqlLexer.Tokens(expression)
            .Where(token => token.Kind != SqlTokenKind.Symbol)
            .Select(token => table.Find(token.Value)?.Name)
            .OfType<string>()
            .Distinct()
            .Select(column => $", NEW.{SqlName.Quote(column)} AS {SqlName.Quote(column)}");
        return $"SELECT {expression} FROM (SELECT 1{string.Concat(named)})";
    }
}
