using LatticeSql.Output;
using LatticeSql.Rendering.Plans;
using LatticeSql.Rendering.Sources;
using LatticeSql.Storage;

namespace LatticeSql.Sync;

/// <summary>
/// Renders a pass's work, stages it and records it. The caller's thread reads and formats, while the other cores hash
/// and write. A full render is the same with every part whole.
/// </summary>
internal sealed class Production(
    Plan plan, Snapshot snapshot, OutputFolder folder, OutputState state, RenderOptions options, PassReport report)
{
    private const int MostStagedInline = 16;
    private const int FilesAtOnce = 256;

    private readonly Stager _stager = new(folder, options.IsDryRun);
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
        await using var lanes = new Lanes<List<StagedUnit>>(units => units.ForEach(unit => _recorder.Record(unit, [])));
        try
        {
            await foreach (var file in part.RenderAsync(snapshot))
            {
                old.Remove(file.Name, out var unit);
                jobs.Add(() => Stage(part, file, unit));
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
        var isRootMissing = !Directory.Exists(folder[context.Root]);
        var done = 0;
        selection.Gone.ForEach(_recorder.Remove);
        await using var lanes = new Lanes<List<StagedUnit>>(units =>
        {
            units.ForEach(unit => _recorder.Record(unit, context.Definition.ProtectedFiles));
            options.Progress?.Report(new RenderProgress(context.Table.Name, done += units.Count, selection.Count));
        });
        await foreach (var batch in selection.Batches)
        {
            var contents = await RenderAsync(context, batch);
            List<Func<StagedUnit>> jobs = new(batch.Count);
            for (var i = 0; i < batch.Count; i++)
            {
                var (entity, parts) = (batch[i], contents[i]);
                var old = hasUnits ? state.Units.Find(context.Name, entity.Place) : null;
                jobs.Add(() => Stage(context, entity, parts, old, isRootMissing));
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

    private StagedUnit Stage(WholePart part, RenderedFile file, Unit? old)
    {
        var content = snapshot.GeneratedAt.Settle(file.Content, file.Name, _stager.ReadIfOfSize);
        return _stager.Stage(part.Name, Placement.OfFile(file.Name), old, [file with { Content = content }], false);
    }

    private StagedUnit Stage(ContextPart context, Entity entity, byte[]?[]? contents, Unit? old, bool isRootMissing)
    {
        var place = entity.Place;
        if (contents is null)
        {
            // It keeps its old files, unless it has to leave their folder, which may be another's by now.
            return new StagedUnit(
                old, new Unit(context.Name, place, old?.Place.Folder == place.Folder ? old.Files : []), []);
        }

        Func<string, int, byte[]?> read = (name, size) =>
            _stager.ReadIfOfSize(PortablePath.Join(place.Folder, name), size);
        var files = context.Assemble(contents, (name, content) => snapshot.GeneratedAt.Settle(content, name, read));
        var staged = _stager.Stage(context.Name, place, old, files, isRootMissing);
        if (context.Definition.AttachFileColumn is { } column
            && ValueText.Of(context.Shown(snapshot, entity.Row).Find(column)) is { Length: > 0 } source)
        {
            _stager.Attach(staged, source, context.Definition.ProtectedFiles);
        }

        return staged;
    }

    private void Fail(Part part, string? anchor, RenderException error)
    {
        state.AddFailure(part.Name, anchor);
        report.Failures.Add(error);
    }
}
