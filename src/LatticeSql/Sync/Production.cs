using LatticeSql.Output;
using LatticeSql.Rendering.Plans;
using LatticeSql.Rendering.Sources;

namespace LatticeSql.Sync;

/// <summary>
/// Renders a pass's work, stages it and records it. The caller's thread reads and formats, while the other cores hash
/// and write. A full render is the same with every part whole.
/// </summary>
internal sealed class Production(
    Plan plan, Snapshot snapshot, EntityStager stager, OutputState state, RenderOptions options, PassReport report)
{
    private const int MostStagedInline = 16;
    private const int FilesAtOnce = 256;

    private readonly Recorder _recorder = new(state, report);

    /// <returns>Whether any unit has changed.</returns>
    public async Task<bool> RunAsync(Work work)
    {
        foreach (var part in plan.Wholes.Where(work.IsWhole))
        {
            await ProduceAsync(part);
        }

        foreach (var context in plan.Contexts)
        {
            var selector = new EntitySelector(context, snapshot, state.Units, plan.Reserved);
            if (work.IsWhole(context))
            {
                await ProduceAsync(context, await selector.AllAsync());
            }
            else if (work.AnchorsOf(context) is { Count: > 0 } anchors)
            {
                await ProduceAsync(context, await selector.SomeAsync(anchors));
            }
        }

        var recorded = work.IsEverything ? state.Units.Parts() : [];
        foreach (var dropped in recorded.Except(plan.Parts.Select(part => part.Name)))
        {
            state.Units.Of(dropped).ToList().ForEach(_recorder.Remove);
        }

        _recorder.Finish();
        return _recorder.HasChanges;
    }

    private async Task ProduceAsync(WholePart part)
    {
        var old = state.Units.Of(part.Name).ToDictionary(unit => unit.Place.Id);
        List<Func<StagedUnit>> jobs = [];
        await using var lanes =
            new Lanes<List<StagedUnit>>(units => units.ForEach(unit => _recorder.Record(unit, _ => [])));
        try
        {
            await foreach (var file in part.RenderAsync(snapshot))
            {
                old.Remove(file.Name, out var unit);
                jobs.Add(() => stager.Stage(part, file, unit));
                if (jobs.Count == FilesAtOnce)
                {
                    await RunAsync(lanes, jobs);
                    jobs = [];
                }
            }

            old.Values.ToList().ForEach(_recorder.Remove);
        }
        catch (RenderException error) when (options.IsWatching)
        {
            Fail(part, null, error);
        }

        await RunAsync(lanes, jobs);
        await lanes.FinishAsync();
    }

    private async Task ProduceAsync(ContextPart context, Selection selection)
    {
        var hasUnits = state.Units.Has(context.Name);
        var isRootMissing = stager.IsMissing(context.Root);
        var done = 0;
        selection.Gone.ForEach(_recorder.Remove);
        await using var lanes = new Lanes<List<StagedUnit>>(units =>
        {
            units.ForEach(unit => _recorder.Record(unit, old => stager.AgentFilesOf(context, old)));
            options.Progress?.Report(new TableProgress(context.Table.Name, done += units.Count, selection.Count));
        });
        await foreach (var batch in selection.Batches)
        {
            var contents = await RenderAsync(context, batch);
            List<Func<StagedUnit>> jobs = new(batch.Count);
            for (var i = 0; i < batch.Count; i++)
            {
                var (entity, parts) = (batch[i], contents[i]);
                var old = hasUnits ? state.Units.Find(context.Name, entity.Place) : null;
                jobs.Add(() => stager.Stage(context, entity, parts, old, isRootMissing));
            }

            await RunAsync(lanes, jobs);
        }

        await lanes.FinishAsync();
    }

    private static Task RunAsync(Lanes<List<StagedUnit>> lanes, List<Func<StagedUnit>> jobs) =>
        lanes.RunAsync(() => jobs.ConvertAll(job => job()), isSmall: jobs.Count <= MostStagedInline);

    /// <summary>
    /// The contents of each entity's files, or null for an entity that failed while a watcher goes on.
    /// </summary>
    private async Task<List<byte[]?[]?>> RenderAsync(ContextPart context, List<Entity> batch)
    {
        try
        {
            return [.. await context.RenderAsync(snapshot, batch.ConvertAll(entity => entity.Row))];
        }
        catch (RenderException error) when (batch is [var only] && options.IsWatching)
        {
            Fail(context, only.Place.Anchor, error);
            return [null];
        }
        catch (RenderException) when (batch.Count > 1)
        {
            // Halving finds the entities that are to blame.
            var half = batch.Count / 2;
            return [.. await RenderAsync(context, batch[..half]), .. await RenderAsync(context, batch[half..])];
        }
    }

    private void Fail(Part part, string? anchor, RenderException error)
    {
        state.AddFailure(part.Name, anchor);
        report.Failures.Add(error);
    }
}
