using LatticeSql.History;
using LatticeSql.Output;
using LatticeSql.Rendering.Plans;
using LatticeSql.Rendering.Sources;
using LatticeSql.Storage;
using LatticeSql.Sync;
using LatticeSql.Writeback.Policy;

namespace LatticeSql.Writeback.Edits;

/// <summary>An entity's row, and what one of its files would show of the database as it is.</summary>
internal sealed record Rendition(Row Row, byte[] Content);

/// <summary>The database's side of a merge: reads and writes the rows behind one edited file.</summary>
internal sealed class EditedEntity(
    Lattice lattice, Store store, EditableFile file, Unit unit, CancellationToken cancellationToken)
{
    /// <summary>What the history says of its writes.</summary>
    public string Reason { get; init; } = "The file was edited.";

    private string Path => PortablePath.Join(unit.Place.Folder, file.Name);

    /// <returns>Null if the row has been deleted.</returns>
    public Task<Rendition?> RenderAsync() =>
        store.Transactions.RunAsync(TransactionKind.Snapshot, isRender: true, RenderAsync, cancellationToken);

    /// <summary>Keeps others from changing the row between the merge's look at it and its write.</summary>
    public async Task HoldAsync(Session session)
    {
        var (table, anchor) = (file.Context.Table, unit.Place.Anchor);
        var snapshot = new Snapshot(lattice, store, session, cancellationToken);
        var sets = await snapshot.TiedToAsync(file.Context.Anchor, [anchor], ContextPart.Live);
        foreach (var row in table.Key.Names.Length > 0 ? sets[anchor].Rows : [])
        {
            await store.Historian.HoldAsync(table, table.KeyOf(row), cancellationToken);
        }
    }

    /// <summary>Sets columns of the entity's row to what was typed for them.</summary>
    public async Task UpdateAsync(Row row, Dictionary<string, string?> values)
    {
        var table = file.Context.Table;
        var allowed = new Dictionary<string, Permission>
        {
            [table.Name] = new() { Operations = WriteOperations.Update, Columns = [.. values.Keys] },
        };
        var write = new SessionWrite(WriteOperations.Update, table.Name)
        {
            Key = table.KeyOf(row),
            Fields = values,
            Reason = Reason,
        };
        await new AgentWrites(store, allowed).ApplyAsync(write, new Agent(Path, null), cancellationToken);
    }

    /// <summary>What the file's callback reads from a text.</summary>
    public List<RowUpdate> ReadUpdates(Row row, string text) =>
        [.. file.Definition.ReverseSync!(text, store.Curtain.Show(file.Context.Table, row, file.Definition.Decrypt))];

    public async Task UpdateAsync(List<RowUpdate> updates)
    {
        store.Historian.Author = new Author(Path, Reason);
        foreach (var update in updates)
        {
            if (!await lattice.Table(update.Table).UpdateAsync(update.Key, update.Set, cancellationToken))
            {
                throw new Refusal($"It names a row of `{update.Table}` that does not exist.");
            }
        }
    }

    private async Task<Rendition?> RenderAsync(Session session)
    {
        var (context, place) = (file.Context, unit.Place);
        var snapshot = new Snapshot(lattice, store, session, cancellationToken);
        var sets = await snapshot.TiedToAsync(context.Anchor, [place.Anchor], ContextPart.Live);
        var namer = new EntityNamer(context, snapshot);
        if (sets[place.Anchor].Rows.Find(row => namer.Place(row).Id == place.Id) is not { } row)
        {
            return null;
        }

        var contents = await context.RenderAsync(snapshot, [row]);
        return new Rendition(row, contents[0][file.Position] ?? []);
    }
}
