using LatticeSql.Storage;

namespace LatticeSql.Schema;

/// <summary>The statements that make a declared table.</summary>
internal static class TableSql
{
    public static string Create(TableDefinition table, string? quotedName = null)
    {
        var parts = table.Columns.Select(Column).Concat(table.Constraints).ToList();
        if (table.PrimaryKey.Count > 1 && !parts.Exists(DeclaresKey))
        {
            parts.Add($"PRIMARY KEY ({SqlName.QuoteAll(table.PrimaryKey)})");
        }

        quotedName ??= SqlName.Quote(table.Name);
        return $"CREATE TABLE IF NOT EXISTS {quotedName} (\n  {string.Join(",\n  ", parts)}\n)";
    }

    public static string AddColumn(TableInfo table, ColumnDefinition column) =>
        $"ALTER TABLE {table.Quoted} ADD COLUMN {Column(column)}";

    public static bool DeclaresKey(string sql) => SqlLexer.HasWords(sql, "PRIMARY", "KEY");

    private static string Column(ColumnDefinition column) => $"{SqlName.Quote(column.Name)} {column.Sql}".TrimEnd();
}
