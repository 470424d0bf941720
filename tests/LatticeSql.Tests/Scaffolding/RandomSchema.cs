using System.Text;
using CsCheck;
using static LatticeSql.Schema.SqlName;

namespace LatticeSql.Tests.Scaffolding;

/// <summary>The SQL for a small database with awkward names and keys of every shape.</summary>
internal static class RandomSchema
{
    private static readonly string[] Names =
    [
        "id", "name", "Title", "first name", "last_name", "order", "select", "Order Details", "order_details", "a.b",
        "a", "a_id", "A-Id", "a.name", "it's", "say \"hi\"", "{{name}}", "name}}", "{name", "${HOME}", "$${x}", "#1",
        "x: y", "- z", "<<", "*", "null", "1.0", "007", "~", "名前", "é", "É", "e\u0301", "😀", " name ",
        " ", "CON", "context", "index", "..", "a/b", "back\\slash", "two\nlines", "tab\t", "\u2028", "a|b", "[x]",
        "?", ":p", "rowid", "deleted_at", "password", "token", "*/ --", "class", "Equals", "System", "task",
        new('w', 300),
    ];

    private static readonly string[] Types = ["TEXT", "INTEGER", "", "BLOB", "REAL", "TEXT COLLATE NOCASE"];

    public static Gen<string> Sql { get; } =
        Gen.Select(Gen.Shuffle(Names, 5), Gen.Bool, Table().Array[1, 5]).Select((names, declares, tables) =>
            Write([.. Distinct(names).Zip(tables, (name, table) => table with { Name = name })], declares));

    private static Gen<Shape> Table() => Gen.Select(
        Gen.Shuffle(Names, 6),
        Gen.Int[0, Types.Length - 1].Select(at => Types[at]).Array[6],
        Gen.Int[0, 2],
        Gen.Int[0, 99].Array[0, 3],
        Gen.Int[0, 5],
        (columns, types, width, links, variant) => new Shape("", Distinct(columns), types, width, links, variant));

    // SQLite folds the case of ASCII letters only.
    private static string[] Distinct(string[] names) =>
        [.. names.DistinctBy(name => Ascii.IsValid(name) ? name.ToUpperInvariant() : name)];

    private static string Write(List<Shape> tables, bool declaresKeys)
    {
        var sql = new StringBuilder();
        foreach (var table in tables)
        {
            var parts = table.Columns.Zip(table.Types, (column, type) => $"{Quote(column)} {type}").ToList();
            if (table.KeyWidth > 0)
            {
                parts.Add($"PRIMARY KEY ({QuoteAll(table.Columns[..table.KeyWidth])})");
            }

            foreach (var (position, choice) in declaresKeys ? table.Links.Index() : [])
            {
                var parent = tables[choice % tables.Count];
                var width = Math.Max(parent.KeyWidth, 1);
                parts.Add(
                    $"FOREIGN KEY ({QuoteAll(table.Columns.Skip(position + (choice % 2)).Take(width))}) " +
                    $"REFERENCES {Quote(parent.Name)} ({QuoteAll(parent.Columns[..width])})");
            }

            var (name, storage) = (Quote(table.Name), table is { KeyWidth: > 0, Variant: 0 } ? " WITHOUT ROWID" : "");
            sql.Append("CREATE TABLE ").Append(name).Append(" (").AppendJoin(", ", parts).Append(')').Append(storage)
                .AppendLine(";");
            for (var row = 1; row <= 2 && table.Variant != 1; row++)
            {
                var values = table.Columns.Select((column, at) =>
                    column == "deleted_at" && at >= table.KeyWidth ? "NULL"
                    : table.Types[at].StartsWith('T') && at >= table.KeyWidth ? $"'text {row}'"
                    : $"{row}");
                sql.Append("INSERT INTO ").Append(name).Append(" VALUES (").AppendJoin(", ", values).AppendLine(");");
            }
        }

        return sql.ToString();
    }

    private sealed record Shape(string Name, string[] Columns, string[] Types, int KeyWidth, int[] Links, int Variant);
}
