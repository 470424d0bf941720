using System.Globalization;

namespace LatticeSql;

/// <summary>SQL that runs once in a database's life.</summary>
/// <param name="Version">Its name. Pending migrations run in natural order: <c>2</c>, <c>10</c>, <c>v1.2</c>.</param>
/// <param name="Sql">One or more statements.</param>
public sealed record Migration(string Version, string Sql)
{
    /// <summary>Creates a migration with a numeric version.</summary>
    public Migration(long version, string sql)
        : this(version.ToString(CultureInfo.InvariantCulture), sql)
    {
    }

    internal Origin Origin { get; init; } = Origin.Code;
}
