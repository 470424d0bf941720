using System.Security.Cryptography;
using LatticeSql.Writeback.Policy;

namespace LatticeSql.Writeback.Edits;

/// <summary>What became of an edit.</summary>
/// <param name="Applied">The columns that were stored, or for a callback the table of each update.</param>
/// <param name="Problems">What was not stored, and why.</param>
/// <param name="Versions">The versions that the next edit may start from, or null if they stay as they are.</param>
internal sealed record MergeResult(List<string> Applied, List<string> Problems, List<FileVersion>? Versions = null);

/// <summary>
/// Merges one edited file three ways: what it showed, what it says now, and what it would show of the rows as they are.
/// Texts are compared, so a value that was not touched is never parsed, and cannot be changed by accident.
/// </summary>
internal sealed class Merge(EditableFile file, EditedEntity entity, bool isDryRun)
{
    private readonly List<string> _applied = [];
    private readonly List<string> _problems = [];

    /// <summary>Call it once, in a transaction. A <see cref="Refusal"/> means that nothing can be applied.</summary>
    /// <param name="text">The edited file.</param>
    /// <param name="renderedHash">The SHA-256 of the file as Lattice last wrote it.</param>
    /// <param name="shown">What the file is known to have shown, newest first.</param>
    public async Task<MergeResult> RunAsync(string text, byte[] renderedHash, List<FileVersion> shown)
    {
        var (row, content) = await entity.RenderAsync() ?? throw new Refusal("Its row has been deleted.");
        var (fields, fieldsNow) = (file.FieldsOfEdit(text), file.FieldsOf(content));
        var (edited, now) = (file.VersionOf(fields), file.VersionOf(fieldsNow));

        // A file that has only just become editable has no versions, but its hash may prove what it showed.
        var isCurrent = SHA256.HashData(content).AsSpan().SequenceEqual(renderedHash);
        var versions = isCurrent ? [now, .. shown.Where(version => version.Distance(now) > 0)] : shown;

        // A copy that was read before the last render and saved after it is nearer to an older version. What it has of
        // that version is no edit, and must not turn a newer row back.
        var start = versions.MinBy(version => version.Distance(edited))
            ?? throw new Refusal("Lattice has no record of what the file showed before. Make the edit again.");
        if (fieldsNow.Keys.FirstOrDefault(label => start.Has(label) && !edited.Has(label)) is { } missing)
        {
            throw new Refusal(
                $"The field `{missing}` is missing, so the file may be cut short. To clear a value, leave its label.");
        }

        var sides = new Sides(start, versions[0], edited, now);
        var changes = FindChanges(fields.Keys, sides);
        var successor = file.HasCallback
            ? await ApplyTextAsync(row, changes.Count > 0 ? text : null, sides)
            : await ApplyFieldsAsync(row, fields, changes, sides);

        // A version that its editor has left, or has been warned of, is from now on something to be meant. The file is
        // left in place if it is saved again before the render, and that edit starts from the successor.
        var next = versions.FindAll(version => version != start);
        if (start == sides.Newest && successor is not null)
        {
            next.Insert(0, successor);
        }

        return new MergeResult(_applied, _problems, next);
    }

    /// <summary>The labels of the fields to store. What else differs from the database is a problem.</summary>
    private List<string> FindChanges(IEnumerable<string> labels, Sides sides)
    {
        var (start, newest, edited, now) = sides;
        List<string> changes = [];
        foreach (var label in labels.Where(label => !edited.Agrees(now, label)))
        {
            var name = file.Describe(label);
            if (edited.Agrees(start, label))
            {
                if (!start.Agrees(newest, label))
                {
                    _problems.Add($"{name} is as in an older copy, and was not stored. If you mean it, edit it again.");
                }
            }
            else if (!file.HasCallback && !file.Columns.ContainsKey(label))
            {
                _problems.Add($"{name} is not editable. These are: {string.Join(", ", file.Columns.Keys)}.");
            }
            else if (!now.Agrees(start, label))
            {
                _problems.Add($"{name} was changed in the database too. Look at the new file, and edit it again.");
            }
            else
            {
                changes.Add(label);
            }
        }

        return changes;
    }

    /// <returns>The starting version, with those of the edits that the database now has.</returns>
    private async Task<FileVersion?> ApplyFieldsAsync(
        Row row, Dictionary<string, string> fields, List<string> changes, Sides sides)
    {
        var stored = fields.Keys.Where(label => sides.Edited.Agrees(sides.Now, label)).ToList();
        Dictionary<string, string?> values = [];
        foreach (var label in changes)
        {
            var column = file.Columns[label];
            var value = EditableFile.ValueOf(column, fields[label]);
            try
            {
                ColumnValues.Convert(file.Context.Table, column, value);
                values[column.Name] = value;
                stored.Add(label);
            }
            catch (Refusal refusal)
            {
                _problems.Add(refusal.Message);
            }
        }

        if (values.Count > 0 && !isDryRun)
        {
            await entity.UpdateAsync(row, values);
        }

        _applied.AddRange(values.Keys);
        return sides.Start.With(sides.Edited, stored);
    }

    /// <returns>The version that stands for what the database now has of the file, if there is one.</returns>
    private async Task<FileVersion?> ApplyTextAsync(Row row, string? changedText, Sides sides)
    {
        if (changedText is null)
        {
            return _problems.Count == 0 ? sides.Edited : sides.Start;
        }

        var updates = entity.ReadUpdates(row, changedText);
        _applied.AddRange(updates.Select(update => update.Table));
        if (updates.Count == 0)
        {
            _problems.Add("Nothing in the edit could be stored.");
            return sides.Start;
        }

        if (isDryRun)
        {
            return null;
        }

        // Only the callback knows what it read, so the proof that it read everything is the file that comes out.
        await entity.UpdateAsync(updates);
        if (await entity.RenderAsync() is { Content: var content }
            && file.VersionOf(file.FieldsOf(content)).Agrees(sides.Edited, EditableFile.Rest))
        {
            return sides.Edited;
        }

        _problems.Add("Not all of the edit could be stored as it was written.");
        return null;
    }

    /// <param name="Start">The version that the edit started from.</param>
    /// <param name="Newest">The version that was rendered last.</param>
    /// <param name="Edited">The file as it was saved.</param>
    /// <param name="Now">The file as it would be rendered now.</param>
    private sealed record Sides(FileVersion Start, FileVersion Newest, FileVersion Edited, FileVersion Now);
}
