using LatticeSql.Storage;

namespace LatticeSql.Schema;

/// <summary>The version of a package's tables that this build reads and writes.</summary>
internal sealed record PackageFormat(string Name, int Version);

/// <summary>The version of each set of tables that Lattice keeps in the user's database.</summary>
internal static class StoredFormat
{
    private const string Table = "_lattice_formats";

    /// <summary>Refuses a format that a newer Lattice wrote.</summary>
    /// <returns>Whether the format is there at all.</returns>
    public static async ValueTask<bool> CheckAsync(
        Session session, SchemaReader schema, string name, int version, CancellationToken cancellationToken)
    {
        var stored = await schema.DescribeAsync(session, Table, cancellationToken) is null
            ? null
            : await session.ScalarAsync(new($"SELECT version FROM {Table} WHERE name = ?", name), cancellationToken);
        return stored is long newer && newer > version
            ? throw Newer($"The database's '{name}' tables", newer, version)
            : stored is not null;
    }

    public static async ValueTask EnsureAsync(
        Session session, SchemaReader schema, string name, int version, CancellationToken cancellationToken)
    {
        if (!await CheckAsync(session, schema, name, version, cancellationToken))
        {
            await session.ExecuteAsync(
                new($"CREATE TABLE IF NOT EXISTS {Table} (name TEXT PRIMARY KEY, version INTEGER NOT NULL)"),
                cancellationToken);
            await session.ExecuteAsync(
                new($"INSERT INTO {Table} VALUES (?, ?) ON CONFLICT DO NOTHING", name, (long)version),
                cancellationToken);
        }
    }

    public static async ValueTask RemoveAsync(
        Session session, SchemaReader schema, string name, CancellationToken cancellationToken)
    {
        if (await schema.DescribeAsync(session, Table, cancellationToken) is null)
        {
            return;
        }

        await session.ExecuteAsync(new($"DELETE FROM {Table} WHERE name = ?", name), cancellationToken);
        if (await session.ScalarAsync(new($"SELECT count(*) FROM {Table}"), cancellationToken) is 0L)
        {
            await session.ExecuteAsync(new($"DROP TABLE {Table}"), cancellationToken);
        }
    }

    public static LatticeException Newer(string what, long found, int known) =>
        new($"{what}: format {found} is from a newer Lattice, and this one reads up to {known}. Update Lattice.");
}
