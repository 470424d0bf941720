using LatticeSql.Postgres;
using LatticeSql.Postgres.Connecting;
using LatticeSql.Postgres.Copying;
using LatticeSql.Storage;
using Npgsql;

namespace LatticeSql;

/// <summary>
/// Lattice on PostgreSQL. A <c>postgres://</c> URL needs no call here: referencing this package is enough.
/// </summary>
public static class PostgresExtensions
{
    /// <summary>Uses a data source in place of the config's database. It stays yours to dispose.</summary>
    /// <remarks>Lattice needs three of its connections at once, and leaves their settings as they were.</remarks>
    public static LatticeBuilder Database(this LatticeBuilder builder, NpgsqlDataSource source)
    {
        ArgumentNullException.ThrowIfNull(source);
        var identity = $"postgres://{Guid.NewGuid():N}";
        return builder.Then(definitions => definitions with
        {
            Database = identity,
            OpenDatabase = options => new PostgresDatabase(new Server(source), options),
        });
    }

    /// <summary>
    /// Copies a SQLite database, with its ledger and history, into a PostgreSQL one: all of it, or nothing.
    /// </summary>
    /// <param name="db">The source, which is left as it is.</param>
    /// <param name="url">The target. Those of the tables that it has already must be empty.</param>
    /// <param name="cancellationToken">Leaves the target as it was.</param>
    public static async Task<CopyResult> CopyToAsync(
        this Lattice db, string url, CancellationToken cancellationToken = default)
    {
        if (db.Store.Database is PostgresDatabase || !Databases.IsPostgres(url))
        {
            throw new LatticeException("A copy goes from a SQLite database to a postgres:// URL. Check both.");
        }

        var options = new LatticeOptions { BusyTimeout = db.Options.BusyTimeout };
        using var target = new PostgresDatabase(new Server(url, options), options);
        return await db.Store.Transactions.ReadAsync(
            from => new Transactions(target).WriteAsync(
                to => new Copier(db.Store, from, target, (PostgresSession)to, cancellationToken).RunAsync(),
                cancellationToken),
            cancellationToken);
    }
}

/// <summary>What a copy has brought over.</summary>
public sealed class CopyResult
{
    internal CopyResult(IReadOnlyDictionary<string, long> rows, IReadOnlyList<string> warnings) =>
        (Rows, Warnings) = (rows, warnings);

    /// <summary>The rows of each table, as counted in both databases.</summary>
    public IReadOnlyDictionary<string, long> Rows { get; }

    /// <summary>What could not be brought over as it was, each with its remedy.</summary>
    public IReadOnlyList<string> Warnings { get; }
}
