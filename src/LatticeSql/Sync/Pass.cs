using System.Diagnostics;
using LatticeSql.Changes;
using LatticeSql.Output;
using LatticeSql.Rendering.Plans;
using LatticeSql.Rendering.Sources;
using LatticeSql.Storage;
using LatticeSql.Writeback;
using Note = LatticeSql.Output.OutputState.Note;

namespace LatticeSql.Sync;

/// <summary>
/// One pass over an output folder whose lock is held: take in what agents wrote, find the work, render it from one
/// snapshot into the staging folder, record it, publish it. Until it is recorded, a failure leaves the tree as it was.
/// </summary>
internal sealed class Pass(Mirror mirror, OutputState state, RenderOptions options, CancellationToken cancellationToken)
{
    private readonly Tracker _tracker = new(mirror.Store);
    private Plan _plan = null!;
    private Intake? _intake;
    private List<Unit>? _disturbed;
    private bool _hasChanges;
    private bool _isRecorded;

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

        await TakeInAsync();
        var moment = await RenderAsync();
        if (_intake is not null && await _intake.RunAfterRenderAsync())
        {
            Report.Written.KeepDistinct();
            (_disturbed, _isRecorded) = ([], false);
            moment = await RenderAsync();
        }

        if (!options.IsDryRun && !options.DefersManifest)
        {
            ManifestWriter.WriteIfDue(
                mirror.Folder, state, _plan.Outlines, Store.Definitions.Options.Clock, cancellationToken);
        }

        return moment;
    }

    private async Task TakeInAsync()
    {
        if (options is { TakesEntries: true, IsDryRun: false } && Store.Definitions.Options.KeepHistory is { } age)
        {
            await WriteHistory.TrimAsync(Store, age, cancellationToken);
        }

        if ((options.TakesEntries || options.ReverseSync is not (null or ReverseSync.Off))
            && WritebackPlan.IsDefinedIn(Store.Definitions))
        {
            _intake = new Intake(
                mirror, state, await mirror.PlanAsync(cancellationToken), options, Report, cancellationToken);
            await _intake.RunAsync(await DisturbedAsync());
        }
    }

    private async Task<List<Unit>> DisturbedAsync()
    {
        var start = Stopwatch.GetTimestamp();
        _disturbed ??= options.Inspects
            ? await Inspection.FindDisturbedAsync(mirror.Folder, state, cancellationToken)
            : Inspection.FindDisturbed(mirror.Folder, state, options.Touched);
        Report.Looking += Stopwatch.GetElapsedTime(start);
        return _disturbed;
    }

    private async Task<Moment> RenderAsync()
    {
        if (!options.IsDryRun && !Store.Definitions.Options.ReadOnly)
        {
            await Store.Rewarder.PruneAsync(cancellationToken);
        }

        var moment = await ProduceAsync();
        var cleanup = new Cleanup(mirror.Folder, state, _plan.Outlines, options.Cleanup, Report);
        if (options.IsDryRun)
        {
            cleanup.Run();
        }
        else if (_hasChanges || (options.Cleanup is not null && state.Retired.HasUnclaimed))
        {
            Publisher.Publish(cleanup);
        }

        return moment;
    }

    private async Task<Moment> ProduceAsync()
    {
        var mayAddTriggers = _tracker.IsWanted && !options.IsDryRun && !Store.Definitions.Options.ReadOnly;
        try
        {
            for (; ; mayAddTriggers = false)
            {
                // Taken before the snapshot, so that a commit in between counts as new although it is shown.
                var moment = await Moment.NowAsync(mirror.Lattice, Store, cancellationToken);
                Func<Session, Task<bool>> produce = session => TryProduceAsync(session, mayAddTriggers);
                if (await Store.Transactions.RunAsync(
                    TransactionKind.Snapshot, isRender: true, produce, cancellationToken))
                {
                    return moment;
                }

                await _tracker.TrackAsync(_plan.Tracked, cancellationToken);
            }
        }
        catch when (!options.IsDryRun && !_isRecorded)
        {
            // On a full disk, what was staged is the space that is missing.
            Publisher.DiscardStaged();
            throw;
        }
    }

    /// <summary>Renders from one snapshot, or else finds that triggers have to be added first.</summary>
    /// <returns>Whether it has rendered.</returns>
    private async Task<bool> TryProduceAsync(Session session, bool mayAddTriggers)
    {
        var compiled = await mirror.PlanAsync(session, cancellationToken);
        var work = new Work(_plan = compiled.Plan);
        var log = Store.Database.Changes;

        // The fingerprint covers the triggers too, so a cursor that was stored with it proves them whole.
        var isSamePlan = state[Note.Fingerprint] == compiled.Fingerprint;
        var isInLog = isSamePlan && _tracker.IsWanted && state[Note.Cursor] is { } cursor
            && await log.ReadAsync(session, cursor, work.Note, cancellationToken);
        var isTracked = isInLog || await _tracker.CoversAsync(session, _plan.Tracked, cancellationToken);
        if (!isTracked && mayAddTriggers && _plan.Tracked.Count > 0)
        {
            return false;
        }

        if (!isInLog)
        {
            work.AddEverything();
        }

        if (options.Inspects || !isSamePlan)
        {
            Report.Warnings.AddRange([.. _plan.Warnings.Concat(DoubledPaths(_plan)).Except(Report.Warnings)]);
        }

        state.Begin();
        AdoptManifest();
        var snapshot = new Snapshot(mirror.Lattice, Store, session, cancellationToken);
        await CompleteAsync(work, snapshot);
        _intake?.Edits?.Record();
        var stager = new EntityStager(compiled.Writeback, _intake?.Edits, snapshot, mirror.Folder, options.IsDryRun);
        _hasChanges = await new Production(_plan, snapshot, stager, state, options, Report).RunAsync(work);
        if (isTracked)
        {
            await log.ConfirmRowsAsync(session, cancellationToken);
        }

        if (_hasChanges || !isSamePlan)
        {
            state[Note.ManifestDue] = "";
        }

        // Units and cursor commit together; apart, a crash would lose changes.
        state[Note.Fingerprint] = compiled.Fingerprint;
        state[Note.Cursor] = isTracked ? await log.HeadAsync(session, cancellationToken) : null;
        state[Note.Publishing] = _hasChanges ? Publisher.Collecting : null;
        cancellationToken.ThrowIfCancellationRequested();
        state.Commit();
        _isRecorded = true;
        return true;
    }

    /// <summary>Adds what the log does not tell to the work, and follows the changes to their entities.</summary>
    private async Task CompleteAsync(Work work, Snapshot snapshot)
    {
        state.TakeFailures().ForEach(failure => work.Add(failure.Text("part"), failure["anchor"] as string));
        if (mirror.Lattice.Marks.Since(mirror.Shown?.Marks ?? 0) is { } marked)
        {
            marked.ForEach(table => work.Note(new LoggedChange(table, null, null)));
        }
        else
        {
            work.AddEverything();
        }

        await work.RouteAsync(snapshot);
        if (!work.IsEverything)
        {
            (await DisturbedAsync()).ForEach(unit => work.Add(unit.Part, unit.Place.Anchor));
        }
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
