using LatticeSql.Storage;

namespace LatticeSql.Schema;

/// <summary>A set of tables that Lattice keeps in the user's database, made when they are first needed.</summary>
/// <param name="Format">The set's name among the stored formats.</param>
/// <param name="Version">The version that this build reads and writes.</param>
/// <param name="Table">One of the tables, by which the set is known to be there.</param>
/// <param name="Sql">Makes whatever of the set is missing.</param>
internal sealed record OwnTables(string Format, int Version, string Table, string Sql)
{
    /// <summary>Whether they are there. A newer format is refused.</summary>
    public async ValueTask<bool> ExistAsync(
        Session session, SchemaReader schema, CancellationToken cancellationToken) =>
        await StoredFormat.CheckAsync(session, schema, Format, Version, cancellationToken)
        && await schema.DescribeAsync(session, Table, cancellationToken) is not null;

    /// <summary>Makes them unless they are there. Call it in a write transaction.</summary>
    public async ValueTask EnsureAsync(Session session, Database database, CancellationToken cancellationToken)
    {
        if (await ExistAsync(session, database.Schema, cancellationToken)
            || (await session.LockAsync(Locks.Schema, cancellationToken)
                && await ExistAsync(session, database.Schema, cancellationToken)))
        {
            return;
        }

        await StoredFormat.EnsureAsync(session, database.Schema, Format, Version, cancellationToken);
        await session.ExecuteScriptAsync(new(database.Dialect.OwnTables(Sql)), cancellationToken);
    }
}
