using LatticeSql.Output;
using LatticeSql.Storage;
using LatticeSql.Writeback;
using LatticeSql.Writeback.Edits;

namespace LatticeSql;

/// <summary>The edits of an output folder that could not be stored, and the way to settle them.</summary>
public sealed class ConflictList
{
    private const string WholeText = "text";

    private readonly Lattice _lattice;
    private readonly OutputFolder _folder;
    private readonly ConflictFolder _copies;

    internal ConflictList(Lattice lattice, OutputFolder folder) =>
        (_lattice, _folder, _copies) = (lattice, folder, new ConflictFolder(folder));

    /// <summary>Those that are not settled, newest first.</summary>
    public IReadOnlyList<KeptEdit> List(int limit = int.MaxValue)
    {
        try
        {
            return [.. _copies.All().Take(limit)];
        }
        catch (DirectoryNotFoundException)
        {
            // One was settled meanwhile.
            return List(limit);
        }
    }

    /// <summary>One of them beside the file and the row as they are now.</summary>
    public async Task<EditComparison> CompareAsync(string id, CancellationToken cancellationToken = default)
    {
        var edit = Find(id);
        var (text, editable) = (TextOf(edit), await EditableAsync(edit, cancellationToken));
        var fields = await DifferencesAsync(editable, text);

        // Of a folder that is gone, nobody can say any more which file this was.
        var tree = _lattice.View(new() { IsOwner = true }).Files(_folder.Root);
        var isSecret = await tree.FindAsync(edit.Path, cancellationToken) is { } folder
            ? folder.Withheld.Contains(edit.Path)
            : _lattice.Store.Definitions.Decrypts;
        return new EditComparison(
            isSecret ? null : text,
            await tree.ReadAsync(edit.Path, cancellationToken),
            fields.ConvertAll(field => IsSecret(editable!.Value.File, field.Field)
                ? field with { Kept = Curtain.Mask, Current = Curtain.Mask }
                : field));
    }

    /// <summary>
    /// Stores some fields of a kept edit, with an entry in the history, and moves its copy to <c>.lattice/settled</c>.
    /// </summary>
    /// <param name="id">The edit.</param>
    /// <param name="take">Some of its <see cref="EditComparison.Fields"/>. With none, nothing is stored.</param>
    /// <param name="cancellationToken">Cancels it.</param>
    public async Task SettleAsync(
        string id, IReadOnlyCollection<string> take, CancellationToken cancellationToken = default)
    {
        Find(id);
        using var turn = await _folder.LockAsync(cancellationToken);
        var edit = Find(id);
        if (take.Count > 0)
        {
            var editable = await EditableAsync(edit, cancellationToken);
            await _lattice.TransactionAsync(() => TakeAsync(editable, TextOf(edit), take), cancellationToken);
        }

        _copies.Settle(edit);
    }

    private static bool IsSecret(EditableFile file, string field) =>
        file.HasCallback ? file.Definition.Decrypt : file.Context.Table.IsSecret(field);

    private static async Task<List<FieldDifference>> DifferencesAsync(Editable? editable, string? text)
    {
        if (editable is not var (file, entity) || text is null || await entity.RenderAsync() is not { } now)
        {
            return [];
        }

        try
        {
            var (kept, current) = (file.FieldsOfEdit(text), file.FieldsOf(now.Content));
            var (keptVersion, currentVersion) = (file.VersionOf(kept), file.VersionOf(current));
            return
            [
                .. from label in kept.Keys
                   where (file.HasCallback || file.Columns.ContainsKey(label))
                       && !keptVersion.Agrees(currentVersion, label)
                   select new FieldDifference(
                       file.HasCallback ? WholeText : file.Columns[label].Name,
                       kept[label],
                       current.GetValueOrDefault(label, "")),
            ];
        }
        catch (Refusal)
        {
            // A garbled copy has no fields that could be trusted.
            return [];
        }
    }

    private static async Task TakeAsync(Editable? editable, string? text, IReadOnlyCollection<string> take)
    {
        var fields = (await DifferencesAsync(editable, text)).ToDictionary(field => field.Field, field => field.Kept);
        if (take.FirstOrDefault(field => !fields.ContainsKey(field)) is { } unknown)
        {
            throw new LatticeException(
                $"{Refusal.Quote(unknown)} is not an editable field in which the copy differs from the database. "
                + (fields.Count == 0 ? "It has none." : $"These are: {string.Join(", ", fields.Keys)}."));
        }

        var (file, entity) = editable!.Value;
        var row = (await entity.RenderAsync())!.Row;
        await (file.HasCallback
            ? entity.UpdateAsync(entity.ReadUpdates(row, text!))
            : entity.UpdateAsync(row, take.Distinct().ToDictionary(
                field => field, field => EditableFile.ValueOf(file.Context.Table.Column(field), fields[field]))));
    }

    private KeptEdit Find(string id) => _copies.Find(id) ?? throw new LatticeException(
        $"There is no conflict {Refusal.Quote(id)}; it may have been settled. 'lattice conflicts' lists them.");

    private string? TextOf(KeptEdit edit)
    {
        try
        {
            var content = _copies.Read(edit, _lattice.Options.EditedFileBytes);
            return content is null ? null : TextFile.Decode(content);
        }
        catch (TextEncodingException)
        {
            return null;
        }
    }

    private async Task<Editable?> EditableAsync(KeptEdit edit, CancellationToken cancellationToken)
    {
        var mirror = _lattice.MirrorOf(_folder);
        var unit = OutputState.Peek(_folder, state => state.Units.Owning(edit.Path));
        var file = (await mirror.PlanAsync(cancellationToken)).Writeback.Editable.Find(file =>
            file.Context.Name == unit?.Part && PortablePath.Join(unit.Place.Folder, file.Name) == edit.Path);
        return file is null ? null : new(file, new EditedEntity(_lattice, mirror.Store, file, unit!, cancellationToken)
        {
            Reason = "A conflict was settled in favour of the edit.",
        });
    }

    private readonly record struct Editable(EditableFile File, EditedEntity Entity);
}
