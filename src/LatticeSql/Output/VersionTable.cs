using LatticeSql.Storage.Sqlite;

namespace LatticeSql.Output;

/// <summary>What each editable file has shown lately, newest first: the possible starting points of an edit.</summary>
internal sealed class VersionTable(SqliteLink link)
{
    public const string Schema = """
        CREATE TABLE version (
          part TEXT, id TEXT, name TEXT, versions TEXT, PRIMARY KEY (part, id, name)) WITHOUT ROWID
        """;

    private const int MostKept = 16;

    public List<string> Of(Unit unit, string name)
    {
        var stored = link.Run(
            "SELECT versions FROM version WHERE part = ? AND id = ? AND name = ?", unit.Part, unit.Place.Id, name);
        return [.. (stored as string ?? "").Split(';', StringSplitOptions.RemoveEmptyEntries)];
    }

    public void Add(Unit unit, string name, string version)
    {
        var versions = Of(unit, name);
        if (versions.FirstOrDefault() != version)
        {
            Put(unit, name, [version, .. versions.Where(other => other != version).Take(MostKept - 1)]);
        }
    }

    public void Put(Unit unit, string name, List<string> versions) =>
        link.Run(
            "REPLACE INTO version VALUES (?, ?, ?, ?)", unit.Part, unit.Place.Id, name, string.Join(';', versions));

    public void Remove(Unit unit) =>
        link.Run("DELETE FROM version WHERE part = ? AND id = ?", unit.Part, unit.Place.Id);
}
