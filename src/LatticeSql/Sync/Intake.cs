using LatticeSql.History;
using LatticeSql.Output;
using LatticeSql.Rendering.Sources;
using LatticeSql.Schema;
using LatticeSql.Storage;
using LatticeSql.Writeback;
using LatticeSql.Writeback.Edits;
using LatticeSql.Writeback.Entries;

namespace LatticeSql.Sync;

/// <summary>
/// The first half of a sync: what agents have written goes into the database, edits first, then entries.
/// </summary>
internal sealed class Intake(
    Mirror mirror,
    OutputState state,
    CompiledPlan compiled,
    RenderOptions options,
    PassReport report,
    CancellationToken cancellationToken)
{
    private readonly List<AgentFile> _receiptsDue = [];
    private readonly List<string> _ownerless = [];

    /// <summary>Null if the pass does not read edits back.</summary>
    public EditIntake? Edits { get; private set; }

    private Store Store => mirror.Store;

    private WritebackPlan Writeback => compiled.Writeback;

    private bool OnlyLooks => options.IsDryRun || options.ReverseSync == ReverseSync.DryRun;

    /// <param name="disturbed">The units of which a file has been touched.</param>
    public async Task RunAsync(List<Unit> disturbed)
    {
        var readsEdits = Writeback.Editable.Count > 0 && options.ReverseSync is ReverseSync.Apply or ReverseSync.DryRun;
        var readsEntries = Writeback.Inboxes.Count > 0 && options.TakesEntries && !options.IsDryRun;
        if (readsEntries || (readsEdits && !OnlyLooks))
        {
            await PrepareAsync();
        }

        if (readsEdits)
        {
            Edits = new EditIntake(mirror.Lattice, Store, mirror.Folder, state, report, OnlyLooks, cancellationToken);
            await TakeEditsAsync(Edits, disturbed);
        }

        var places = !readsEntries ? [] : options.Inspects ? [""] : options.Touched;
        var paths = places
            .SelectMany(place => Writeback.Inboxes.SelectMany(inbox => inbox.Files.Find(mirror.Folder, place)));
        await TakeEntriesAsync([.. paths.Distinct()], mayWaitForOwner: compiled.Plan.Contexts.Count > 0);
    }

    /// <summary>
    /// Takes in the files whose folders the state did not know. After a render it knows all that are entities'.
    /// </summary>
    /// <returns>Whether there is more to render.</returns>
    public async Task<bool> RunAfterRenderAsync()
    {
        var before = report.EntriesApplied + report.FilesChanged;
        if (Edits is not null)
        {
            await TakeEditsAsync(Edits, Inspection.FindDisturbed(mirror.Folder, state, Edits.Recovered));
        }

        await TakeEntriesAsync(_ownerless, mayWaitForOwner: false);
        return report.EntriesApplied + report.FilesChanged > before;
    }

    // Up front, since a change of schema at the first entry would cost that entry a full pass.
    private async Task PrepareAsync()
    {
        var schema = Store.Database.Schema;
        OwnTables[] needed = Writeback.Inboxes.Count > 0 ? [Historian.Tables, Ledger.Tables] : [Historian.Tables];
        Writeback.HasOwnTables = Writeback.HasOwnTables
            || await Store.Transactions.ReadAsync(ExistAsync, cancellationToken)
            || await Store.Transactions.WriteAsync(CreateAsync, cancellationToken);

        async Task<bool> ExistAsync(Session session)
        {
            var allExist = true;
            foreach (var tables in needed)
            {
                allExist &= await tables.ExistAsync(session, schema, cancellationToken);
            }

            return allExist;
        }

        async Task<bool> CreateAsync(Session session)
        {
            foreach (var tables in needed)
            {
                await tables.EnsureAsync(session, Store.Database, cancellationToken);
            }

            return true;
        }
    }

    private async Task TakeEditsAsync(EditIntake edits, List<Unit> disturbed)
    {
        // Under a watcher, a file may still be settling when another in its folder is due.
        var due = options.Touched.ToHashSet();
        foreach (var unit in disturbed)
        {
            foreach (var file in Writeback.Editable.Where(file => file.Context.Name == unit.Part))
            {
                var edited = new AgentFile(PortablePath.Join(unit.Place.Folder, file.Name), unit);
                var getsReceipt = !OnlyLooks && Writeback.TakesEntriesIn(unit.Place.Folder);
                var isDue = options.Inspects || PortablePath.SelfAndParents(edited.Path).Any(due.Contains);
                if (isDue && await edits.TakeAsync(file, unit, getsReceipt) && getsReceipt)
                {
                    _receiptsDue.Add(edited);
                }
            }
        }
    }

    private async Task TakeEntriesAsync(List<string> paths, bool mayWaitForOwner)
    {
        foreach (var path in paths)
        {
            var file = new AgentFile(path, state.Units.Owning(path));
            if (Writeback.InboxOf(path) is not { } inbox
                || file.Owner?.Find(file.Name) is not null
                || state.Units.StandingAt(path) is not null)
            {
                // What Lattice renders is never taken for an agent's.
                continue;
            }

            if (file.Owner is null && mayWaitForOwner)
            {
                _ownerless.Add(path);
            }
            else
            {
                await GuardAsync(path, () => TakeEntriesAsync(inbox, file));
            }
        }

        // Before the render, so that they move with a folder that an entry has renamed.
        var receipts = new Receipts(Store, mirror.Folder, report, cancellationToken);
        foreach (var file in _receiptsDue.DistinctBy(file => Receipts.PathBeside(file.Path)))
        {
            await GuardAsync(Receipts.PathBeside(file.Path), () => receipts.WriteAsync(file));
        }

        _receiptsDue.Clear();
    }

    private async Task TakeEntriesAsync(Inbox inbox, AgentFile file)
    {
        if (OutputFolder.IsLink(mirror.Folder[file.Path]))
        {
            report.Warnings.Add(
                $"{mirror.Folder[file.Path]} is a symbolic link, and is not read. Make it a plain file.");
            return;
        }

        await new FileIntake(Store, mirror.Folder, inbox, file, report, cancellationToken)
            .RunAsync(() => KeyOfAsync(file.Owner));
        _receiptsDue.Add(file);
    }

    /// <summary>An entity's key as it is stored. One that was deleted a moment ago still gets its last word.</summary>
    private async Task<object?> KeyOfAsync(Unit? unit)
    {
        if (compiled.Plan.Contexts.FirstOrDefault(context => context.Name == unit?.Part)?.Anchor is not { } tie)
        {
            return null;
        }

        var anchor = unit!.Place.Anchor;
        var sets = await Store.Transactions.ReadAsync(
            session => new Snapshot(mirror.Lattice, Store, session, cancellationToken)
                .TiedToAsync(tie, [anchor], Query.All).AsTask(),
            cancellationToken);
        return sets[anchor].Rows is [var row, ..]
            ? row.Find(tie.Column.Name)
            : tie.ValuesFor([anchor]).FirstOrDefault();
    }

    /// <summary>Keeps one file's trouble from holding back the others.</summary>
    private async Task GuardAsync(string path, Func<Task> step)
    {
        try
        {
            await step();
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            // It is being saved by a rename, or has been deleted.
        }
        catch (Exception error) when (!cancellationToken.IsCancellationRequested && !DatabaseException.IsOutage(error))
        {
            report.Failures.Add(
                new LatticeException($"Cannot deal with {mirror.Folder[path]}: {error.Message}", error));
        }
    }
}
