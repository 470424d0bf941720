using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Writes;

/// <summary>Tells hooks and the audit about a write, once it is committed and never if it is rolled back.</summary>
internal sealed class Announcer(Transactions transactions, Events events, TimeProvider clock)
{
    public Task AnnounceAsync(TableModel table, WriteOperations operation, Row key, Row values) =>
        table.IsAudited || table.Hooks.Count > 0
            ? Defer(table, new WriteEvent(table.Name, operation, key, values))
            : Task.CompletedTask;

    private static bool Follows(WriteHook hook, WriteEvent write) =>
        hook.On.HasFlag(write.Operation)
        && (write.Operation != WriteOperations.Update
            || hook.WatchColumns.Count == 0
            || hook.WatchColumns.Any(write.Row.ContainsKey));

    private Task Defer(TableModel table, WriteEvent write)
    {
        var time = clock.GetUtcNow();
        return transactions.AfterCommitAsync(async () =>
        {
            if (table.IsAudited)
            {
                events.Raise(new AuditEvent(table.Name, write.Operation, TableModel.Describe(write.Key), time));
            }

            foreach (var hook in table.Hooks.Where(hook => Follows(hook, write)))
            {
                try
                {
                    await hook.Handler(write);
                }
                catch (Exception error)
                {
                    // The write stands, so throwing would tell its caller the opposite of the truth.
                    events.Report(
                        new LatticeException($"A write hook on '{table.Name}' failed: {error.Message}", error));
                }
            }
        });
    }
}
