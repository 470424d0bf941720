using LatticeSql.Storage.Sqlite;

namespace LatticeSql.Storage;

/// <summary>Makes the databases of a package that the core does not reference.</summary>
internal abstract class DatabaseProvider
{
    public abstract Database Open(string url, LatticeOptions options);
}

/// <summary>Chooses the kind of database by its location.</summary>
internal static class Databases
{
    public const string OtherUrl = "This kind of URL is not supported. Give a SQLite file's path or a postgres:// URL.";

    public static bool IsUrl(string location) => location.Contains("://", StringComparison.Ordinal);

    public static bool IsPostgres(string location) =>
        location.StartsWith("postgres://", StringComparison.OrdinalIgnoreCase)
        || location.StartsWith("postgresql://", StringComparison.OrdinalIgnoreCase);

    /// <summary>Nothing is connected to until a session is rented.</summary>
    public static Database Open(Definitions definitions) =>
        definitions.OpenDatabase?.Invoke(definitions.Options)
        ?? (IsPostgres(definitions.Database)
            ? Postgres().Open(definitions.Database, definitions.Options)
            : new SqliteDatabase(definitions.Database, definitions.Options));

    // By name, so that referencing the package is all it takes, and so that nobody else pays for loading it.
    private static DatabaseProvider Postgres() =>
        Type.GetType("LatticeSql.Postgres.PostgresProvider, LatticeSql.Postgres") is { } provider
            ? (DatabaseProvider)Activator.CreateInstance(provider)!
            : throw new LatticeException("A postgres:// URL needs the package LatticeSql.Postgres. Reference it.");
}
