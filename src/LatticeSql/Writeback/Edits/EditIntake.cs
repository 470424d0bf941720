using System.Security.Cryptography;
using LatticeSql.Config;
using LatticeSql.Output;
using LatticeSql.Storage;
using LatticeSql.Writeback.Entries;

namespace LatticeSql.Writeback.Edits;

/// <summary>
/// Takes in the edits to editable files, and tells the render that follows which files it may replace.
/// </summary>
internal sealed class EditIntake(
    Lattice lattice,
    Store store,
    OutputFolder folder,
    OutputState state,
    PassReport report,
    bool isDryRun,
    CancellationToken cancellationToken)
{
    private readonly Dictionary<string, FileStamp> _examined = [];
    private readonly List<Action> _stateChanges = [];

    /// <summary>
    /// Whether a file has an edit that this pass has not dealt with, and so must be left for the next. Safe from many
    /// threads once the edits are in.
    /// </summary>
    public bool MustWait(string path, FileRecord record) =>
        FileStamp.Of(folder[path]) is var stamp && stamp != record.Stamp && stamp != FileStamp.Missing
        && stamp != _examined.GetValueOrDefault(path);

    /// <summary>
    /// Call it in the state's transaction that replaces the files; apart, a crash could merge a file twice.
    /// </summary>
    public void Record()
    {
        _stateChanges.ForEach(change => change());
        _stateChanges.Clear();
    }

    /// <param name="file">The kind of file.</param>
    /// <param name="unit">The entity that has it.</param>
    /// <param name="getsReceipt">
    /// Whether the folder has receipts, in which the agent is told what became of the edit.
    /// </param>
    /// <returns>Whether there was an edit.</returns>
    public async Task<bool> TakeAsync(EditableFile file, Unit unit, bool getsReceipt)
    {
        if (unit.Find(file.Name) is not { } record || !MustWait(unit.PathOf(record), record))
        {
            return false;
        }

        var path = unit.PathOf(record);
        var stamp = FileStamp.Of(folder[path]);
        var limit = store.Definitions.Options.EditedFileBytes;
        var content = folder.IsBehindLink(path) ? null : Contents.Read(folder[path], limit);
        var hash = SHA256.HashData(content ?? []);
        var isUnchanged = content is not null && hash.AsSpan().SequenceEqual(record.Hash);
        if (isUnchanged || !isDryRun)
        {
            _examined[path] = stamp;
        }

        if (isUnchanged)
        {
            return false;
        }

        var versions = state.Versions.Of(unit, file.Name);
        var merge = new Merge(lattice, store, file, unit, isDryRun, cancellationToken);
        var receipt = getsReceipt && !isDryRun ? new AgentFile(path, unit) : null;
        var objection =
            content is null ? $"It is a link, cannot be read, or is larger than {limit} bytes (limits.editedFileBytes)."
            : stamp.Ticks < record.Stamp.Ticks ? "It is a copy from before the last render. Edit the new file."
            : null;
        await MergeAsync(merge, content, objection, versions, receipt);
        report.FilesChanged++;
        report.UpdatesApplied += merge.Applied.Count;
        if (isDryRun)
        {
            report.Warnings.AddRange(merge.Problems.Select(problem => $"{folder[path]}: {problem}"));
        }
        else
        {
            Settle(merge, unit, record, hash, versions);
        }

        return true;
    }

    private async Task MergeAsync(
        Merge merge, byte[]? content, string? objection, List<string> versions, AgentFile? receipt)
    {
        var kind = isDryRun ? TransactionKind.Snapshot : TransactionKind.Write;
        try
        {
            var text = objection is null ? TextFile.Decode(content) : throw new Refusal(objection);
            await store.Transactions.RunAsync(
                kind,
                isRender: false,
                async session =>
                {
                    await merge.RunAsync(text, versions);
                    return await NoteAsync(session, merge, receipt);
                },
                cancellationToken);
        }
        catch (Exception error) when (!cancellationToken.IsCancellationRequested && !DatabaseException.IsOutage(error))
        {
            merge.Applied.Clear();
            merge.Problems.Add(error.Message);
            await store.Transactions.RunAsync(
                kind, isRender: false, session => NoteAsync(session, merge, receipt), cancellationToken);
        }
    }

    private async Task<bool> NoteAsync(Session session, Merge merge, AgentFile? file)
    {
        if (file is null || merge.Applied.Count + merge.Problems.Count == 0)
        {
            return false;
        }

        var ledger = new Ledger(session, cancellationToken);
        var stored = merge.Applied.Count == 0 ? "" : $"Stored: {string.Join(", ", merge.Applied.Distinct())}. ";
        var kept = merge.Problems.Count == 0 ? "" : " Your version is kept under `.lattice/conflicts`.";
        await ledger.AddAsync(
            await ledger.FindAsync(file) ?? await ledger.OpenAsync(file),
            new Entry("", file) { Label = "edit" },
            merge.Problems.Count == 0 ? Outcome.Applied : Outcome.Conflict,
            (stored + string.Join(' ', merge.Problems) + kept).Trim(),
            ValueText.Timestamp(store.Definitions.Options.Clock.GetUtcNow()));
        return true;
    }

    private void Settle(Merge merge, Unit unit, FileRecord record, byte[] hash, List<string> versions)
    {
        var path = unit.PathOf(record);
        if (merge.Problems.Count > 0)
        {
            report.Reasons[path] = string.Join(' ', merge.Problems);
        }
        else
        {
            // All that the file says is in the database, so it can be replaced like one of Lattice's own.
            _stateChanges.Add(
                () =>
                    state.Retired.Add(new RetiredFile(path, hash, unit.Part, unit.Place.Folder, Retirement.Replaced)));
        }

        // A version that its editor has left, or has been warned of, is from now on something to be meant.
        if (merge.Base is { } start && (merge.Applied.Count > 0 || start != versions[0]))
        {
            _stateChanges.Add(
                () => state.Versions.Put(unit, record.Name, versions.FindAll(version => version != start)));
        }
    }
}
