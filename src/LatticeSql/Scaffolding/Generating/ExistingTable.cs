using LatticeSql.Schema;
using LatticeSql.Storage;
using static LatticeSql.Schema.SqlName;

namespace LatticeSql.Scaffolding.Generating;

/// <summary>Turns what the schema reader tells of a table back into a definition.</summary>
internal static class ExistingTable
{
    public static TableDefinition Define(TableInfo table, List<ForeignKeyInfo> foreignKeys, List<IndexInfo> indexes)
    {
        var uniqueSets = indexes
            .Where(index => index is { IsUnique: true, Condition: null })
            .Where(index => index.Terms.All(term => term.Column is not null))
            .Select(index => QuoteAll(index.Terms.Select(term => term.Column!)))
            .Except([QuoteAll(table.PrimaryKey)]);
        return new TableDefinition(table.Name)
        {
            Columns = [.. table.Columns.Select(column => new ColumnDefinition(column.Name, Sql(table, column)))],
            PrimaryKey = table.PrimaryKey,
            Constraints = [.. uniqueSets.Select(columns => $"UNIQUE ({columns})"), .. foreignKeys.Select(Sql)],
        };
    }

    private static string Sql(ForeignKeyInfo key) =>
        $"FOREIGN KEY ({QuoteAll(key.Columns)}) REFERENCES {Quote(key.Table)}"
        + (key.References.Count > 0 ? $" ({QuoteAll(key.References)})" : "");

    // A computed column's expression is not known, so it becomes a plain one that needs no value.
    private static string Sql(TableInfo table, ColumnInfo column) => string.Concat(
        table.IsTyped || IsPlain(column.Type) ? column.Type : Quote(column.Type),
        table.PrimaryKey.SequenceEqual([column.Name]) ? " PRIMARY KEY" : "",
        column is { NotNull: true, IsGenerated: false } ? " NOT NULL" : "",
        column.IgnoresCase ? " COLLATE NOCASE" : "",
        column.Default is { } fallback ? $" DEFAULT {Expression(fallback)}" : "").TrimStart();

    /// <summary>Whether a type is words and perhaps sizes, as in <c>DECIMAL(10, 2)</c>. It can be any text.</summary>
    private static bool IsPlain(string type) => type.Split('(') switch
    {
        [var words] => words.All(c => char.IsAsciiLetterOrDigit(c) || c is ' ' or '_'),
        [var words, [.. var sizes, ')']] => IsPlain(words) && sizes.All(c => char.IsAsciiDigit(c) || c is ' ' or ','),
        _ => false,
    };

    // In parentheses, a lone word or a double-quoted string would be taken for a column.
    private static string Expression(string sql) =>
        SqlLexer.Tokens(sql).ToList() is [_, .., var last] ? $"({sql[..last.End]})" : sql;
}
