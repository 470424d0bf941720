namespace LatticeSql.Server.Dashboard;

/// <summary>
/// The form of one row. Each field comes back with a digest of what it showed or last saved, so only what the
/// person changed is written, and not over what somebody else has changed meanwhile.
/// </summary>
internal static class RowForm
{
    private const int LongestEditable = 200_000;

    public static string Link(VisibleTable table, string? target) =>
        PageRequest.Link("/row", ("table", table.Name), ("key", target));

    /// <summary>Whether a browser would give a value back as it got it.</summary>
    public static bool CanEdit(VisibleColumn column, Row? row) =>
        column is { IsWritable: true, Type: not ColumnType.Blob } && row?[column.Name] switch
        {
            string text => text.Length <= LongestEditable && !text.Any(c => char.IsControl(c) && !char.IsWhiteSpace(c)),
            var value => value is not byte[],
        };

    public static string DigestOf(string text) => Digest.Of(Plain(text));

    public static Task<PageOutcome> PostAsync(PageRequest form) => form.Db.TransactionAsync(
        async () =>
        {
            var table = await form.View.TableAsync(form["table"], form.CancellationToken);
            var target = form["key"];
            if (form["do"] == "delete")
            {
                await WriteAsync(form, new SessionWrite(WriteOperations.Delete, table.Name) { Target = target });
                return new PageOutcome(
                    "The row is deleted. Activity can undo that.", PageRequest.Link("/table", ("table", table.Name)));
            }

            var row = target == "" ? null : await form.View.GetAsync(table.Name, target, form.CancellationToken)
                ?? throw new LatticeException("The row has been deleted. Activity can undo that.");
            var fields = Changes(form, table, row);
            if (fields.Count == 0)
            {
                return row is null
                    ? throw new LatticeException("Fill in a field.")
                    : new PageOutcome("Nothing changed.");
            }

            var operation = row is null ? WriteOperations.Insert : WriteOperations.Update;
            var key = await WriteAsync(form, new(operation, table.Name) { Target = target, Fields = fields });
            var hasMoved = row is null || table.Key.Any(fields.ContainsKey);
            var place = table.Key.Count > 0 ? Link(table, key) : PageRequest.Link("/table", ("table", table.Name));
            return new PageOutcome(row is null ? "The row is added." : "Saved.", hasMoved ? place : null);
        },
        form.CancellationToken);

    // Browsers send every line end as CRLF.
    private static string Plain(string text) => text.Replace("\r\n", "\n").Replace('\r', '\n');

    private static Dictionary<string, string?> Changes(PageRequest form, VisibleTable table, Row? row)
    {
        Dictionary<string, string?> fields = [];
        foreach (var column in table.Columns.Where(column => column.IsWritable))
        {
            var (text, was) = (Plain(form[$"set:{column.Name}"]), form[$"was:{column.Name}"]);
            was = was is ['=', .. var saved] ? DigestOf(saved) : was;
            if (was == "" || was == DigestOf(text))
            {
                continue;
            }

            if (row is not null && DigestOf(row.Text(column.Name)) is var now && now != was && now != DigestOf(text))
            {
                throw new LatticeException(
                    $"Somebody changed '{column.Name}' while you were typing, so nothing was saved. Copy your text, "
                    + "and load the page again.");
            }

            fields[column.Name] = text == "" && column.IsNullable ? null : text;
        }

        return fields;
    }

    private static async Task<string> WriteAsync(PageRequest form, SessionWrite write)
    {
        var reason = form["reason"] is not "" and var given ? given : null;
        var result = await form.View.WriteAsync(write with { Reason = reason }, form.CancellationToken);
        return result.RecordId ?? throw new LatticeException(result.Reason!);
    }
}
