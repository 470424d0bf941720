using LatticeSql.Rendering.Plans;
using LatticeSql.Rendering.Sources;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Sync;

/// <summary>The columns by which a plan looks rows up, and which no index starts with.</summary>
internal static class MissingIndexes
{
    public static async Task<List<Tie>> FindAsync(
        Store store, Session session, Plan plan, CancellationToken cancellationToken)
    {
        List<Tie> missing = [];
        foreach (var tie in plan.Contexts.SelectMany(context => context.Inputs.Lookups.Append(context.Anchor))
            .Concat(plan.Wholes.SelectMany(part => part.Inputs.Lookups)).Distinct())
        {
            var (table, column) = (tie.Table.Info, tie.Column.Name);
            if (table.Kind != TableKind.Table || (table.HasGeneratedKey && table.PrimaryKey[0] == column))
            {
                continue;
            }

            var collation = tie.IgnoresCase ? "NOCASE" : "BINARY";
            var indexes = await store.Database.Schema.IndexesAsync(session, table.Name, cancellationToken);
            var leadingTerms = indexes.Where(index => index.Condition is null).Select(index => index.Terms[0]);
            if (!leadingTerms.Any(term => term.Column == column && SqlName.Same(term.Collation, collation)))
            {
                missing.Add(tie);
            }
        }

        return missing;
    }

    /// <returns>How many it added.</returns>
    public static Task<int> AddAsync(Store store, CancellationToken cancellationToken) => store.Transactions.WriteAsync(
        async session =>
        {
            await session.LockAsync(Locks.Schema, cancellationToken);
            var plan = await new PlanCompiler(store, outputFolder: "context", cancellationToken).CompileAsync();
            var missing = await FindAsync(store, session, plan, cancellationToken);
            foreach (var tie in missing)
            {
                // A sheet may well be called project_owner itself.
                await session.ExecuteAsync(new(Sql(tie, "_index")), cancellationToken);
            }

            return missing.Count;
        },
        cancellationToken);

    public static string Sql(Tie tie, string suffix = "") =>
        $"CREATE INDEX {SqlName.Quote($"{tie.Table.Name}_{tie.Column.Name}{suffix}")} ON {tie.Table.Quoted} " +
        $"({SqlName.Quote(tie.Column.Name)}{(tie.IgnoresCase ? " COLLATE NOCASE" : "")})";
}
