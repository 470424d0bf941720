namespace LatticeSql.Config.Sections;

/// <summary><c>migrations</c>.</summary>
internal static class MigrationsReader
{
    private static readonly Shape Keys = new("migration", "version", "sql");

    public static List<Migration> Read(Setting setting)
    {
        List<Migration> migrations = [];
        Dictionary<string, Origin> seen = [];
        foreach (var item in setting.Items())
        {
            var migration = item.As(Keys);
            var version = migration.Required("version");
            if (!seen.TryAdd(version.Name(), version.Origin))
            {
                throw version.Error(
                    $"The version {version.Shown} is already used on line {seen[version.Name()].Line}. " +
                    "Give each migration its own.");
            }

            migrations.Add(new Migration(version.Name(), migration.Required("sql").Name()) { Origin = item.Origin });
        }

        return migrations;
    }
}
