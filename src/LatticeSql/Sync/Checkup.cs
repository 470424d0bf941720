using LatticeSql.Rendering.Plans;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Sync;

/// <summary>
/// Looks a store over without changing anything. What would stop a render is thrown; the rest is advice.
/// </summary>
internal sealed class Checkup(Mirror mirror, CancellationToken cancellationToken)
{
    private readonly List<string> _warnings = [];
    private readonly List<string> _notes = [];

    private Store Store => mirror.Store;

    public async Task<CheckResult> RunAsync()
    {
        _warnings.AddRange(Store.Definitions.Warnings);
        _notes.AddRange(Store.PendingSetup.Distinct().Select(step => $"The next render will {step}."));
        _warnings.AddRange(StrayGlobs());
        await Store.Transactions.ReadAsync(InspectAsync, cancellationToken);
        _warnings.AddRange(await Store.Searcher.CheckAsync(cancellationToken));
        var dryRun = new RenderOptions { Cleanup = new() { DryRun = true }, ReverseSync = ReverseSync.DryRun };
        _warnings.AddRange((await mirror.PassAsync(dryRun, cancellationToken)).Warnings);
        return new CheckResult([.. _warnings.Distinct()], _notes);
    }

    /// <summary>latticesql's globs start in the working folder, and such a one would match nothing here.</summary>
    private IEnumerable<string> StrayGlobs() =>
        from writeback in Store.Definitions.Writebacks
        let parts = writeback.Files.Split('/', '\\').Where(part => part is not ("" or ".")).ToList()
        where parts.Count > 1
        let beside = Path.GetFullPath(Path.Join(mirror.Lattice.Config?.Folder, parts[0]))
        where Directory.Exists(beside) && !Directory.Exists(mirror.Folder[parts[0]])
            && Path.GetRelativePath(beside, mirror.Folder.Root) != "."
        select $"The writeback of {writeback.Files} looks in the output folder, and not in {beside}. " +
            $"If agents write there, move it into {mirror.Folder.Root}.";

    private async Task<Plan> InspectAsync(Session session)
    {
        await Store.Database.Schema.VerifyAsync(session, cancellationToken);
        var plan = (await mirror.PlanAsync(session, cancellationToken)).Plan;
        await CheckTrackingAsync(session, plan);
        _warnings.AddRange((await MissingIndexes.FindAsync(Store, session, plan, cancellationToken)).Select(tie =>
            $"No index on {tie.Table.Name}.{tie.Column.Name}, so each change that follows it reads the whole table. " +
            $"Add one: {MissingIndexes.Sql(tie)};"));
        var tables = await Store.Database.Schema.TablesAsync(session, cancellationToken);
        _warnings.AddRange(
            Store.Definitions.Options.AuditTables.Concat(Store.Definitions.Hooks.Select(hook => hook.Table))
            .Except(tables, SqlName.Comparer)
            .Select(
                name => $"A hook or auditTables names '{name}', which is no table. {Spelling.Suggest(name, tables)}"));
        var declared = Store.Definitions.Tables.Select(table => table.Name);
        foreach (var name in declared.Concat(plan.Contexts.Select(context => context.Table.Name)))
        {
            await CheckKeyAsync(session, await Store.Catalog.GetAsync(name, cancellationToken));
        }

        _notes.AddRange(plan.Contexts.Where(context => context.Inputs.AreUnknown).Select(context =>
            $"Every pass renders all of '{context.Table.Name}', because it reads a view, or SQL without dependsOn."));
        return plan;
    }

    private async Task CheckTrackingAsync(Session session, Plan plan)
    {
        var log = Store.Database.Changes;
        var exists = await log.ExistsAsync(session, cancellationToken);
        if (Store.Definitions.Options.Tracking == Tracking.Scan)
        {
            _warnings.AddRange(
                exists ? ["Tracking is 'scan', but the database has Lattice's triggers. Run 'lattice untrack'."] : []);
            _notes.Add("Tracking: scan. After any commit, a pass renders everything and compares.");
            return;
        }

        var gaps = await log.GapsAsync(session, plan.Tracked, cancellationToken);
        if (exists)
        {
            _warnings.AddRange(gaps.Select(table =>
                $"The triggers on '{table}' are missing or out of date. Run 'lattice sync' to restore them."));
        }

        _notes.Add(exists || gaps.Count == 0
            ? $"Tracking: triggers on {plan.Tracked.Count - gaps.Count} of {plan.Tracked.Count} tables."
            : $"Tracking: the next render adds triggers to {gaps.Count} tables, if it may write to the database.");
    }

    private async Task CheckKeyAsync(Session session, TableModel table)
    {
        if (table.Encrypted.Count == 0 || !string.IsNullOrEmpty(Store.Definitions.Options.EncryptionKey))
        {
            await Store.Sealer.VerifyKeyAsync(session, table, cancellationToken);
        }
        else if (!table.IsManaged)
        {
            // A package asks for the key when it has something to encrypt.
            _warnings.Add($"'{table.Name}' has encrypted columns, but there is no key. Set security.encryptionKey.");
        }
    }
}
