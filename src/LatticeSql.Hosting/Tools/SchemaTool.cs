using System.ComponentModel;

namespace LatticeSql.Hosting.Tools;

/// <summary>Tells a model what there is, in a line for each table and what may be written to it.</summary>
internal sealed class SchemaTool(Lattice db, AgentView view)
{
    private const int RoomForNote = 200;

    [Description("Lists the tables of this memory with their columns, and what you may write. Start here.")]
    public async Task<string> DescribeAsync(
        [Description("Only this table.")] string? table = null,
        [Description("Tables to skip, or with `table` columns.")] int offset = 0,
        CancellationToken cancellationToken = default)
    {
        var tables = await view.TablesAsync(cancellationToken);
        Answers.AtLeast(0, offset, nameof(offset));
        if (table is not null)
        {
            var one = tables.FirstOrDefault(known => known.Name.Equals(table, StringComparison.OrdinalIgnoreCase))
                ?? await view.TableAsync(table, cancellationToken);
            return Fit($"{Heading(one)}\n", [.. one.Columns.Select(column => $"- {Describe(one, column)}")], offset);
        }

        var opening = await view.EntityAsync(cancellationToken) is { } entity ? $"You are {entity}.\n" : "";
        return tables.Count == 0
            ? "No table is declared. The person can add some under `entities` in the config."
            : Fit(opening, [.. tables.Select(Summary)], offset);
    }

    private static string Heading(VisibleTable table)
    {
        string[] ops = [.. WriteTools.Operations.Where(op => table.Operations.HasFlag(op.Value)).Select(op => op.Key)];
        string?[] facts =
        [
            table.IsReadable ? null : "cannot be read",
            table.HasFolders ? "each row has a context" : null,
            table.Key.Count > 1 ? $"target is {string.Join(':', table.Key)}" : null,
            ops.Length == 0 ? "read-only" : $"you may {string.Join(", ", ops)}",
            table.Own is null ? null : $"writes need {table.Own} to be you, and fill it in",
        ];
        return $"## {Markdown.Cell(table.Name)} ({string.Join("; ", facts.OfType<string>())})";
    }

    private static string Describe(VisibleTable table, VisibleColumn column)
    {
        string?[] facts =
        [
            Markdown.Cell(column.Name),
            column.Type switch
            {
                ColumnType.WholeNumber => "integer",
                ColumnType.Flag => "boolean",
                var type => type.ToString().ToLowerInvariant(),
            },
            table.Key.Contains(column.Name) ? "key" : null,
            column.IsEncrypted ? "encrypted" : null,
            column.IsWritable ? column.IsRequired ? "writable required" : "writable" : null,
            column.References is { } parent ? $"-> {Markdown.Cell($"{parent.Table}.{parent.Column}")}" : null,
        ];
        return string.Join(' ', facts.OfType<string>());
    }

    private string Summary(VisibleTable table)
    {
        var columns = string.Join(", ", table.Columns.Select(column => Describe(table, column)));
        var most = db.Options.AnswerCharacters / 4;
        return $"{Heading(table)}\n{Markdown.Truncate(columns, most, "… Give `table` for all of its columns.")}";
    }

    private string Fit(string opening, List<string> lines, int offset)
    {
        var room = db.Options.AnswerCharacters - RoomForNote - opening.Length;
        var shown = lines.Skip(offset).TakeWhile((line, i) => (room -= line.Length + 1) >= 0 || i == 0).ToList();
        var rest = lines.Count - offset - shown.Count;
        var note = rest > 0 ? $"\n{rest} more were left out. Call again with offset {offset + shown.Count}." : "";
        return opening + string.Join('\n', shown) + note;
    }
}
