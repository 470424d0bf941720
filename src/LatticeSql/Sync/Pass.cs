using LatticeSql.Changes;
using LatticeSql.Output;
using LatticeSql.Rendering.Plans;
using LatticeSql.Rendering.Sources;
using LatticeSql.Storage;
using Note = LatticeSql.Output.OutputState.Note;

namespace LatticeSql.Sync;

/// <summary>
/// One pass over an output folder whose lock is held: find the work, render it from one snapshot into the staging
/// folder, record it, publish it. Until it is recorded, a failure leaves the tree as it was.
/// </summary>
internal sealed class Pass(Mirror mirror, OutputState state, RenderOptions options, CancellationToken cancellationToken)
{
    private readonly Tracker _tracker = new(mirror.Store);
    private bool _hasChanges;

    public PassReport Report { get; } = new(mirror.Folder);

    private Store Store => mirror.Store;

    private Publisher Publisher => field ??= new Publisher(mirror.Folder, state, Report);

    /// <returns>A moment that the files now show.</returns>
    public async Task<Moment> RunAsync()
    {
        if (!options.IsDryRun)
        {
            Publisher.Recover(new Cleanup(mirror.Folder, state, [], null, Report));
        }

        var (plan, moment) = await ProduceAsync();
        var cleanup = new Cleanup(mirror.Folder, state, plan.Outlines, options.Cleanup, Report);
        if (options.IsDryRun)
        {
            cleanup.Run();
            return moment;
        }

        if (_hasChanges || (options.Cleanup is not null && state.Retired.HasUnclaimed))
        {
            Publisher.Publish(cleanup);
        }

        if (!options.IsWatching || options.Inspects)
        {
            ManifestWriter.WriteIfDue(
                mirror.Folder, state, plan.Outlines, Store.Definitions.Options.Clock, cancellationToken);
        }

        return moment;
    }

    private async Task<Tuple<Plan, Moment>> ProduceAsync()
    {
        var mayAddTriggers = _tracker.IsWanted && !options.IsDryRun && !Store.Definitions.Options.ReadOnly;
        for (; ; mayAddTriggers = false)
        {
            // Taken before the snapshot, so that a commit in between counts as new although it is shown.
            var moment = await Moment.NowAsync(mirror.Lattice, Store, cancellationToken);
            Plan? untracked = null;
            var plan = await Store.Transactions.RunAsync(
                TransactionKind.Snapshot, isRender: true, InSnapshotAsync, cancellationToken);
            if (untracked is null)
            {
                return new(plan, moment);
            }

            await _tracker.TrackAsync(untracked.Tracked, cancellationToken);

            async Task<Plan> InSnapshotAsync(Session session)
            {
                var compiled = await mirror.PlanAsync(session, cancellationToken);

                // The fingerprint covers the triggers too, so a cursor that was stored with it proves them whole.
                var cursor = _tracker.IsWanted && state[Note.Fingerprint] == compiled.Fingerprint
                    ? state[Note.Cursor]
                    : null;
                var isTracked = cursor is not null
                    || await _tracker.CoversAsync(session, compiled.Plan.Tracked, cancellationToken);
                if (!isTracked && mayAddTriggers && compiled.Plan.Tracked.Count > 0)
                {
                    return untracked = compiled.Plan;
                }

                await ProduceAsync(session, compiled, cursor, isTracked);
                return compiled.Plan;
            }
        }
    }

    private async Task ProduceAsync(Session session, CompiledPlan compiled, string? cursor, bool isTracked)
    {
        var snapshot = new Snapshot(mirror.Lattice, Store, session, cancellationToken);
        if (options.Inspects || state[Note.Fingerprint] != compiled.Fingerprint)
        {
            Report.Warnings.AddRange([.. compiled.Plan.Warnings, .. DoubledPaths(compiled.Plan)]);
        }

        state.Begin();
        try
        {
            AdoptManifest();
            var work = await FindWorkAsync(session, snapshot, compiled.Plan, cursor);
            _hasChanges = await new Production(compiled.Plan, snapshot, mirror.Folder, state, options, Report)
                .RunAsync(work);
            if (_hasChanges || state[Note.Fingerprint] != compiled.Fingerprint)
            {
                state[Note.ManifestDue] = "";
            }

            // Units and cursor commit together; apart, a crash would lose changes.
            state[Note.Fingerprint] = compiled.Fingerprint;
            state[Note.Cursor] = isTracked ? await Store.Database.Changes.HeadAsync(session, cancellationToken) : null;
            state[Note.Publishing] = _hasChanges ? Publisher.Collecting : null;
            cancellationToken.ThrowIfCancellationRequested();
            state.Commit();
        }
        catch when (!options.IsDryRun)
        {
            // On a full disk, what was staged is the space that is missing.
            Publisher.DiscardStaged();
            throw;
        }
    }

    private async Task<Work> FindWorkAsync(Session session, Snapshot snapshot, Plan plan, string? cursor)
    {
        var work = new Work(plan);
        var failures = state.TakeFailures();
        var marked = mirror.Lattice.Marks.Since(mirror.Shown?.Marks ?? 0);
        if (cursor is null
            || marked is null
            || !await Store.Database.Changes.ReadAsync(session, cursor, work.Note, cancellationToken))
        {
            work.AddEverything();
            return work;
        }

        marked.ForEach(table => work.Note(new LoggedChange(table, null, null)));
        failures.ForEach(failure => work.Add(failure.Text("part"), failure["anchor"] as string));
        await work.RouteAsync(snapshot);
        if (options.Inspects)
        {
            var disturbed = await Inspection.FindDisturbedAsync(mirror.Folder, state, cancellationToken);
            disturbed.ForEach(unit => work.Add(unit.Part, unit.Place.Anchor));
        }

        return work;
    }

    /// <summary>Learns what latticesql wrote here, or Lattice itself before it lost its state.</summary>
    private void AdoptManifest()
    {
        if (state.IsNew && File.Exists(mirror.Folder.Manifest))
        {
            foreach (var file in Manifest.Read(mirror.Folder.Root)?.Files() ?? [])
            {
                state.Retired.Add(file);
            }
        }
    }

    private IEnumerable<string> DoubledPaths(Plan plan) =>
        from listing in plan.Wholes.OfType<ListingPart>()
        where listing.DoubledPath is not null && File.Exists(mirror.Folder[listing.DoubledPath])
        select $"{mirror.Folder[listing.DoubledPath!]} is no longer kept up to date: the file is now " +
            $"{mirror.Folder[listing.Path]}. Delete the old one, and point its readers at the new.";
}
