using LatticeSql.Storage;

namespace LatticeSql.Config.Sections;

/// <summary><c>db</c>. No message shows its value, which may hold a password.</summary>
internal static class DatabaseReader
{
    public static string Read(Setting db)
    {
        var location = db.Name().Trim();
        if (location.StartsWith("file:", StringComparison.OrdinalIgnoreCase))
        {
            location = PathOfFileUrl(location["file:".Length..], db);
        }
        else if (Databases.IsUrl(location))
        {
            return Databases.IsPostgres(location) ? location : throw db.Error(Databases.OtherUrl);
        }

        if (location.Contains("password=", StringComparison.OrdinalIgnoreCase)
            || location.StartsWith("Data Source=", StringComparison.OrdinalIgnoreCase))
        {
            throw db.Error("A connection string is not supported. Give a SQLite file's path or a postgres:// URL.");
        }

        return location == Definitions.InMemory ? location : db.Document.Resolve(location);
    }

    private static string PathOfFileUrl(string rest, Setting db)
    {
        if (rest.Contains('?') || (rest is ['/', '/', not '/', ..] && rest.Contains('@')))
        {
            throw db.Error("A file: URL takes no options and no user. Write file:<path>.");
        }

        var path = rest switch
        {
            ['/', '/', '/', _, ':', ..] => Uri.UnescapeDataString(rest[3..]),
            ['/', '/', ..] => Uri.UnescapeDataString(rest[2..]),
            _ => rest,
        };
        return path.Length > 0 && !path.Contains('\0') ? path : throw db.Error("'file:' needs a path after it.");
    }
}
