using System.Collections.Concurrent;
using System.Security.Cryptography;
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
    private readonly ConcurrentQueue<string> _recovered = [];

    // Without a state, only the manifest knows what was written.
    private readonly ILookup<string, byte[]> _manifestHashes =
        (state.IsNew && Manifest.Read(folder.Root) is { } manifest ? manifest.Files() : [])
            .ToLookup(file => file.Path, file => file.Hash);

    /// <summary>The paths for which <see cref="Recover"/> has found an edit.</summary>
    public List<string> Recovered => [.. _recovered];

    private long SizeLimit => store.Definitions.Options.EditedFileBytes;

    /// <summary>
    /// Whether a file has an edit that this pass has not dealt with, and so must be left for the next. Safe from many
    /// threads once the edits are in.
    /// </summary>
    public bool MustWait(string path, FileRecord record)
    {
        var stamp = FileStamp.Of(folder[path]);
        return stamp != record.Stamp && stamp != FileStamp.Missing && stamp != _examined.GetValueOrDefault(path);
    }

    /// <summary>
    /// The record that a lost state would have of an edited file, if the manifest proves that the file was last
    /// rendered with the content that it would get now. Safe from many threads.
    /// </summary>
    public FileRecord? Recover(string entityFolder, string name, byte[] content)
    {
        var path = PortablePath.Join(entityFolder, name);
        if (_manifestHashes[path].FirstOrDefault() is not { } hash
            || !hash.AsSpan().SequenceEqual(SHA256.HashData(content))
            || Contents.Hash(folder[path]) is not { } found
            || found.AsSpan().SequenceEqual(hash))
        {
            return null;
        }

        _recovered.Enqueue(path);
        return new FileRecord(name, hash, new FileStamp(content.Length, 0));
    }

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
    /// <param name="getsReceipt">Whether the agent is told in the folder's receipts what became of the edit.</param>
    /// <returns>Whether there was an edit.</returns>
    public async Task<bool> TakeAsync(EditableFile file, Unit unit, bool getsReceipt)
    {
        if (unit.Find(file.Name) is not { } record || !MustWait(unit.PathOf(record), record))
        {
            return false;
        }

        // The stamp comes first, so that a save during the reading shows as one that has not been examined.
        var path = unit.PathOf(record);
        var stamp = FileStamp.Of(folder[path]);
        var content = folder.IsBehindLink(path) ? null : Contents.Read(folder[path], SizeLimit);
        if (content is not null && SHA256.HashData(content).AsSpan().SequenceEqual(record.Hash))
        {
            _examined[path] = stamp;
            return false;
        }

        var edit = new Edit(file, unit, record, stamp, content);
        var result = await MergeAsync(edit, getsReceipt);
        report.FilesChanged++;
        report.UpdatesApplied += result.Applied.Count;
        if (isDryRun)
        {
            report.Warnings.AddRange(result.Problems.Select(problem => $"{folder[path]}: {problem}"));
        }
        else
        {
            Settle(edit, result);
        }

        return true;
    }

    /// <summary>Stores an edit and its receipt together or, if that fails, only the receipt.</summary>
    private async Task<MergeResult> MergeAsync(Edit edit, bool getsReceipt)
    {
        var entity = new EditedEntity(lattice, store, edit.File, edit.Unit, cancellationToken);
        var shown = state.Versions.Of(edit.Unit, edit.File.Name).ConvertAll(FileVersion.Parse);
        try
        {
            var text = TextOf(edit);
            return await CommitAsync(
                () => new Merge(edit.File, entity, isDryRun).RunAsync(text, edit.Record.Hash, shown));
        }
        catch (Exception error) when (!cancellationToken.IsCancellationRequested && !DatabaseException.IsOutage(error))
        {
            var refused = new MergeResult([], [error.Message]);
            return await CommitAsync(() => Task.FromResult(refused));
        }

        Task<MergeResult> CommitAsync(Func<Task<MergeResult>> merge) => store.Transactions.RunAsync(
            isDryRun ? TransactionKind.Snapshot : TransactionKind.Write,
            isRender: false,
            async session =>
            {
                await (isDryRun ? Task.CompletedTask : entity.HoldAsync(session));
                var result = await merge();
                if (getsReceipt && result.Applied.Count + result.Problems.Count > 0)
                {
                    await AddReceiptAsync(session, new AgentFile(edit.Path, edit.Unit), result);
                }

                return result;
            },
            cancellationToken);
    }

    private string TextOf(Edit edit)
    {
        if (edit.Content is null)
        {
            throw new Refusal(
                $"It is a link, cannot be read, or is larger than {SizeLimit} bytes (limits.editedFileBytes).");
        }

        return edit.Stamp.Ticks < edit.Record.Stamp.Ticks
            ? throw new Refusal("It is a copy from before the last render. Edit the new file.")
            : TextFile.Decode(edit.Content);
    }

    private async Task AddReceiptAsync(Session session, AgentFile file, MergeResult result)
    {
        var hasProblems = result.Problems.Count > 0;
        var stored = result.Applied.Count == 0 ? "" : $"Stored: {string.Join(", ", result.Applied.Distinct())}. ";
        var kept = hasProblems ? " Your version is kept under `.lattice/conflicts`." : "";
        var ledger = new Ledger(session, cancellationToken);
        await ledger.AddAsync(
            await ledger.HoldAsync(file, folder.Identity),
            new Entry("", file) { Label = "edit" },
            hasProblems ? Outcome.Conflict : Outcome.Applied,
            (stored + string.Join(' ', result.Problems) + kept).Trim(),
            ValueText.Timestamp(store.Definitions.Options.Clock.GetUtcNow()));
    }

    private void Settle(Edit edit, MergeResult result)
    {
        var unit = edit.Unit;
        _examined[edit.Path] = edit.Stamp;
        if (result.Problems.Count > 0)
        {
            report.Reasons[edit.Path] = string.Join(' ', result.Problems);
        }
        else
        {
            // All that the file says is in the database, so it can be replaced like one of Lattice's own.
            var hash = SHA256.HashData(edit.Content!);
            var stored = new RetiredFile(edit.Path, hash, unit.Part, unit.Place.Folder, Retirement.Replaced);
            _stateChanges.Add(() => state.Retired.Add(stored));
        }

        if (result.Versions?.ConvertAll(version => version.ToString()) is { } versions)
        {
            _stateChanges.Add(() => state.Versions.Put(unit, edit.File.Name, versions));
        }
    }

    /// <summary>A file that differs from its record. Its content is null if it cannot be read.</summary>
    private sealed record Edit(EditableFile File, Unit Unit, FileRecord Record, FileStamp Stamp, byte[]? Content)
    {
        public string Path => Unit.PathOf(Record);
    }
}
