using System.Diagnostics;
using LatticeSql.Output;
using LatticeSql.Rendering.Plans;
using LatticeSql.Storage;
using LatticeSql.Writeback;

namespace LatticeSql.Sync;

/// <summary>Keeps one output folder in step with one store, pass by pass.</summary>
internal sealed class Mirror(Lattice lattice, Store store, OutputFolder folder)
{
    // Callbacks cannot be compared with last time's, so definitions from code match only themselves.
    private readonly string _definitions = store.Definitions.Fingerprint is { } fingerprint
        ? $"{fingerprint} {typeof(Mirror).Module.ModuleVersionId}"
        : Guid.NewGuid().ToString();

    private CompiledPlan? _compiled;

    public Lattice Lattice => lattice;

    public Store Store => store;

    public OutputFolder Folder => folder;

    /// <summary>A moment that the files are known to show, or null before the first pass.</summary>
    public Moment? Shown { get; private set; }

    /// <summary>The plan of the last pass.</summary>
    public CompiledPlan? Compiled => _compiled;

    /// <summary>The plan for the schema that a snapshot sees.</summary>
    public async Task<CompiledPlan> PlanAsync(Session session, CancellationToken cancellationToken)
    {
        var schema = await store.Database.Schema.StampAsync(session, cancellationToken);
        if (_compiled is { } compiled && compiled.Schema == schema)
        {
            return compiled;
        }

        store.Catalog.Forget();
        var plan = await new PlanCompiler(store, folder.Root, cancellationToken).CompileAsync();
        var paths = string.Join('\n', plan.Wholes.OfType<ListingPart>().Select(listing => listing.Path));
        var writeback = await WritebackPlan.CompileAsync(lattice, store, plan, folder, cancellationToken);
        return _compiled =
            new CompiledPlan(plan, writeback, schema, $"{_definitions} {schema} {Hash64.Hex(Hash64.Of(paths))}");
    }

    public Task<CompiledPlan> PlanAsync(CancellationToken cancellationToken) =>
        store.Transactions.ReadAsync(session => PlanAsync(session, cancellationToken), cancellationToken);

    public async Task<RenderResult> PassAsync(RenderOptions options, CancellationToken cancellationToken)
    {
        var start = Stopwatch.GetTimestamp();

        // A mistake in the definitions is reported before even the folder is made.
        _ = _compiled ?? await PlanAsync(cancellationToken);
        var report = await WithStateAsync(
            options.IsDryRun,
            async state =>
            {
                var pass = new Pass(this, state, options, cancellationToken);
                var moment = await pass.RunAsync();
                Shown = options.IsDryRun ? Shown : moment;
                return pass.Report;
            },
            cancellationToken);
        report.Warnings.RemoveAll(warning => options.KnownWarnings?.Add(warning) == false);
        return new RenderResult(report, Stopwatch.GetElapsedTime(start));
    }

    /// <summary>Writes the manifest that a watcher's passes have left for later.</summary>
    public Task WriteManifestAsync(CancellationToken cancellationToken) => WithStateAsync(
        isDryRun: false,
        state =>
        {
            // If other definitions have rendered here since, the manifest is theirs to write.
            if (_compiled is { } compiled && state[OutputState.Note.Fingerprint] == compiled.Fingerprint)
            {
                ManifestWriter.WriteIfDue(
                    folder, state, compiled.Plan.Outlines, store.Definitions.Options.Clock, cancellationToken);
            }

            return Task.FromResult(state);
        },
        cancellationToken);

    private async Task<T> WithStateAsync<T>(
        bool isDryRun, Func<OutputState, Task<T>> work, CancellationToken cancellationToken)
    {
        try
        {
            using var turn = isDryRun ? null : await folder.LockAsync(cancellationToken);
            for (var (isAfresh, conflicts) = (false, 0); ;)
            {
                try
                {
                    using var state = isDryRun ? OutputState.Copy(folder, isEmpty: isAfresh) : OutputState.Open(folder);
                    return await work(state);
                }
                catch (DatabaseException error) when (
                    error.Failure == DatabaseFailure.Conflict && ++conflicts < Transactions.MostAttempts)
                {
                    // The snapshot did not hold, and nothing that was rendered from it has been recorded.
                    await Transactions.PauseAsync(conflicts, cancellationToken);
                }
                catch (DamagedStateException) when (!isAfresh)
                {
                    isAfresh = true;
                    if (!isDryRun)
                    {
                        OutputState.Discard(folder);
                    }
                }
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw folder.Explain(error);
        }
        catch (ArgumentOutOfRangeException error) when (error.TargetSite?.DeclaringType == typeof(RandomAccess))
        {
            // This is how .NET reports EFBIG.
            throw new LatticeException(
                $"Cannot write to {folder.Root}: a file is too large for the disk or for a limit on its size. Raise " +
                "the limit, or set maxRows or a budget.",
                error);
        }
    }
}

/// <summary>A plan with what it was compiled from.</summary>
/// <param name="Plan">The plan.</param>
/// <param name="Writeback">The ways back from its files.</param>
/// <param name="Schema">The schema's stamp.</param>
/// <param name="Fingerprint">The same only where the same rows would give the same files.</param>
internal sealed record CompiledPlan(Plan Plan, WritebackPlan Writeback, string Schema, string Fingerprint);
