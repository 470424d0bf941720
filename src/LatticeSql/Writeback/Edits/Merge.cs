using LatticeSql.History;
using LatticeSql.Output;
using LatticeSql.Rendering.Plans;
using LatticeSql.Rendering.Sources;
using LatticeSql.Storage;
using LatticeSql.Writeback.Policy;

namespace LatticeSql.Writeback.Edits;

/// <summary>
/// Merges one edited file three ways: what it showed, what it says now, and what it would show of the rows as they are.
/// Texts are compared, so a value that was not touched is never parsed, and cannot be changed by accident.
/// </summary>
internal sealed class Merge(
    Lattice lattice, Store store, EditableFile file, Unit unit, bool isDryRun, CancellationToken cancellationToken)
{
    private const string Reason = "The file was edited.";

    private string Path => PortablePath.Join(unit.Place.Folder, file.Name);

    /// <summary>What was not applied, and why.</summary>
    public List<string> Problems { get; } = [];

    /// <summary>The fields that were applied, or for a callback the tables.</summary>
    public List<string> Applied { get; } = [];

    /// <summary>The version that the edit started from.</summary>
    public string? Base { get; private set; }

    /// <summary>Call it in a transaction. A <see cref="Refusal"/> means that nothing can be applied.</summary>
    /// <param name="text">The edited file.</param>
    /// <param name="versions">What the file has shown, newest first.</param>
    public async Task RunAsync(string text, List<string> versions)
    {
        var fields = file.Parse(text, isStrict: true);
        var edited = FileVersion.Of(fields);

        // A copy that was read before the last render and saved after it is nearer to an older version. What it has of
        // that version is no edit, and must not turn a newer row back.
        Base = versions.MinBy(version => FileVersion.Parse(version).Distance(edited))
            ?? throw new Refusal("Lattice has no record of what the file showed before. Make the edit again.");
        var (start, newest) = (FileVersion.Parse(Base), FileVersion.Parse(versions[0]));
        if (newest.Distance(edited) == 0)
        {
            return;
        }

        var (row, fieldsNow) = await RenderAsync() ?? throw new Refusal("Its row has been deleted.");
        var now = FileVersion.Of(fieldsNow);
        if (fieldsNow.Keys.FirstOrDefault(label => start.Has(label) && !edited.Has(label)) is { } missing)
        {
            throw new Refusal(
                $"The field `{missing}` is missing, so the file may be cut short. To clear a value, leave its label.");
        }

        List<string> changes = [];
        foreach (var label in fields.Keys.Where(label => !edited.Agrees(now, label)))
        {
            var name = file.Definition.ReverseSync is not null ? "The file" : label == EditableFile.Rest ? "The text above the fields" : $"`{label}`";
            if (edited.Agrees(start, label))
            {
                Problems.AddRange(start.Agrees(newest, label)
                    ? []
                    : [$"{name} is as in an older copy, and was not taken for an edit. If you mean it, make the edit again."]);
            }
            else if (file.Definition.ReverseSync is null && !file.Columns.ContainsKey(label))
            {
                Problems.Add($"{name} is not editable. These are: {string.Join(", ", file.Columns.Keys)}.");
            }
            else if (!now.Agrees(start, label))
            {
                Problems.Add($"{name} was changed in the database too. Look at the new file, and make the edit again.");
            }
            else
            {
                changes.Add(label);
            }
        }

        await (file.Definition.ReverseSync is null ? ApplyAsync(row, changes, fields)
            : changes.Count > 0 ? ApplyCallbackAsync(row, text, edited)
            : Task.CompletedTask);
    }

    private Task<Tuple<Row, Dictionary<string, string>>?> RenderAsync() => store.Transactions.RunAsync(
        TransactionKind.Snapshot,
        isRender: true,
        async session =>
        {
            var snapshot = new Snapshot(lattice, store, session, cancellationToken);
            var sets = await snapshot.TiedToAsync(file.Context.Anchor, [unit.Place.Anchor], ContextPart.Live);
            var namer = new Sync.EntityNamer(file.Context, snapshot);
            return sets[unit.Place.Anchor].Rows.Find(row => namer.Place(row).Id == unit.Place.Id) is { } row
                ? Tuple.Create(
                    row, file.FieldsOf((await file.Context.RenderAsync(snapshot, [row]))[0][file.Position] ?? []))
                : null;
        },
        cancellationToken);

    private async Task ApplyAsync(Row row, List<string> labels, Dictionary<string, string> fields)
    {
        var table = file.Context.Table;
        Dictionary<string, string?> values = [];
        foreach (var label in labels)
        {
            // A file shows null and the empty text alike.
            var column = file.Columns[label];
            var value = fields[label].Length == 0 && !column.NotNull ? null : fields[label];
            try
            {
                ColumnValues.Convert(table, column, value);
                values[column.Name] = value;
            }
            catch (Refusal refusal)
            {
                Problems.Add(refusal.Message);
            }
        }

        if (values.Count > 0 && !isDryRun)
        {
            var permission = new Permission { Operations = WriteOperations.Update, Columns = [.. values.Keys] };
            var write = new SessionWrite(
                WriteOperations.Update, table.Name) { Fields = values, Reason = Reason, Key = table.KeyOf(row) };
            await new AgentWrites(store, new Dictionary<string, Permission> { [table.Name] = permission })
                .ApplyAsync(write, new Agent(Path, null), cancellationToken);
        }

        Applied.AddRange(values.Keys);
    }

    private async Task ApplyCallbackAsync(Row row, string text, FileVersion edited)
    {
        store.Historian.Author = new Author(Path, Reason);
        var entity = store.Curtain.Show(file.Context.Table, row, file.Definition.Decrypt);
        foreach (var update in file.Definition.ReverseSync!(text, entity).ToList())
        {
            if (!isDryRun && !await lattice.Table(update.Table).UpdateAsync(update.Key, update.Set, cancellationToken))
            {
                throw new Refusal($"It names a row of `{update.Table}` that does not exist.");
            }

            Applied.Add(update.Table);
        }

        // Only the callback knows what it read, so the proof that it read everything is the file that comes out.
        if (!isDryRun && (await RenderAsync() is not (_, var fields) || FileVersion.Of(fields).Distance(edited) > 0))
        {
            Problems.Add(
                Applied.Count == 0
                    ? "Nothing in the edit could be stored."
                    : "Not all of the edit could be stored as it was written.");
        }
    }
}
