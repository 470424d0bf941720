using System.Text;
using LatticeSql.Schema;
using LatticeSql.Writeback.Policy;

namespace LatticeSql.Writeback.Entries;

/// <summary>The text that tells an agent how to write, and what it may change.</summary>
internal sealed class Guide
{
    private readonly string _rules;

    /// <param name="definition">The files and their policy.</param>
    /// <param name="tables">The allowed tables, in the policy's order.</param>
    public Guide(SessionWriteback definition, List<TableModel> tables)
    {
        var text = new StringBuilder();
        if (tables.Count > 0 && !definition.UsesHeadings)
        {
            AppendWrites(text, [.. tables.Zip(definition.Allow.Values)]);
        }

        if (definition.Log is not null)
        {
            var types = definition.Parsing.Types?.Where(type => type != "write").ToList();
            var type = types is [var first, ..] ? first : "event";
            text.Append("\nTo keep a note:\n\n```\n")
                .Append(
                    definition.UsesHeadings
                        ? $"## <now, as 2030-01-31T09:30:00Z> — {type}\n"
                        : $"---\ntype: {type}\ntimestamp: <now, as 2030-01-31T09:30:00Z>\n---\n")
                .Append("<text>\n===\n```\n")
                .Append(types is null ? "" : $"\nThe types are: {string.Join(", ", types)}.\n");
        }

        _rules = text.ToString();
    }

    /// <param name="fileName">What the agent's file is called.</param>
    /// <param name="editable">A line for each file that may be edited.</param>
    public string For(string fileName, IEnumerable<string> editable) =>
        $"# How to write\n\nAppend entries to {Refusal.Quote(fileName)} in this folder. Each is stored once, and " +
        $"`{Receipts.FileName}` says what became of it. A refused one is tried again when you correct it.\n" +
        $"{_rules}\n{string.Concat(editable.Select(line => line + " "))}Edits to other files here are not stored.\n";

    private static void AppendWrites(StringBuilder text, List<(TableModel Table, Permission Permission)> allowed)
    {
        text.Append("""

            To change a row:

            ```
            ---
            type: write
            timestamp: <now, as 2030-01-31T09:30:00Z>
            op: <create, update or delete>
            table: <table>
            target: <the row's key; not for create>
            reason: <why>
            ---
            <column>: <value>
            ===
            ```

            `<column>: null` clears a value. For several lines write `<column>: |`, and indent them below it.

            | Table | Ops | Target | Columns | Rows |
            | --- | --- | --- | --- | --- |

            """.ReplaceLineEndings("\n"));
        foreach (var (table, permission) in allowed)
        {
            var own = permission.Own is null ? null : table.Column(permission.Own);
            var columns = AgentWrites.Offered(table, permission).Where(column => column != own).Select(column =>
                table.TypeOf(column) is FieldType.Text or FieldType.Uuid
                    ? column.Name
                    : $"{column.Name} ({table.TypeOf(column).ToString().ToLowerInvariant()})");
            string[] cells =
            [
                table.Name, Operations.Spell(Usable(table, permission)), string.Join(':', table.Key.Names),
                string.Join(", ", columns), own is null ? "any" : "only yours",
            ];
            text.Append("| ").AppendJoin(" | ", cells.Select(Markdown.Cell)).Append(" |\n");
        }

        if (allowed.Exists(pair => Usable(pair.Table, pair.Permission).HasFlag(WriteOperations.Reward)))
        {
            text.Append("\nTo say how useful a row was, use `op: reward` with the line `score: <from 0 to 1>`.\n");
        }
    }

    private static WriteOperations Usable(TableModel table, Permission permission) =>
        table.HasRewards ? permission.Operations : permission.Operations & ~WriteOperations.Reward;
}
