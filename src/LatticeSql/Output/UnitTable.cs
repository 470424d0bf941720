using LatticeSql.Storage.Sqlite;

namespace LatticeSql.Output;

/// <summary>The units that an output folder holds.</summary>
internal sealed class UnitTable(SqliteLink link)
{
    private const string Select = "SELECT part, anchor, id, name, key_text, folder, files FROM unit";

    /// <summary>In the order of their keys. Change no unit before the last has been read.</summary>
    public IEnumerable<Unit> All() => Read(Select);

    /// <inheritdoc cref="All"/>
    public IEnumerable<Unit> Of(string part) => Read($"{Select} WHERE part = ?", part);

    public List<Unit> At(string part, string anchor) =>
        [.. Read($"{Select} WHERE part = ? AND anchor = ?", part, anchor)];

    public Unit? Find(string part, Placement place) =>
        Read($"{Select} WHERE part = ? AND anchor = ? AND id = ?", part, place.Anchor, place.Id).FirstOrDefault();

    /// <summary>The entities whose slug asks for the same folder as this name.</summary>
    public List<Unit> AskingFor(string part, string name) =>
        [.. Read($"{Select} WHERE name_identity = ? AND +part = ?", PortablePath.Identity(name), part)];

    /// <summary>The entities of any part that had the same folder as this one before it was disambiguated.</summary>
    public List<Unit> Wanting(string folder) =>
        [.. Read($"{Select} WHERE wanted_identity = ?", PortablePath.Identity(FolderNames.Wanted(folder)))];

    /// <summary>The entity whose folder is a path or, failing that, is nearest above it.</summary>
    public Unit? Owning(string path) => PortablePath.SelfAndParents(path)
        .Select(folder => Wanting(folder).Find(unit => unit.Place.Folder == folder))
        .FirstOrDefault(unit => unit is not null);

    /// <summary>The unit of a file that stands by itself.</summary>
    public Unit? StandingAt(string path) =>
        Parts().Select(part => Find(part, Placement.OfFile(path))).FirstOrDefault(unit => unit is not null);

    /// <summary>The units of some parts, and one more, in order of path.</summary>
    public List<Unit> Page(string[] parts, (string Part, string Id) other, string containing, long skip, long take) =>
    [
        .. Read(
            $"""
            {Select} WHERE (part IN ({string.Join(", ", parts.Select(_ => "?"))}) OR (part = ? AND id = ?))
            AND instr(lower(iif(folder = '', id, folder)), lower(?)) ORDER BY folder, id LIMIT ? OFFSET ?
            """,
            [.. parts, other.Part, other.Id, containing, take, skip]),
    ];

    public bool Has(string part) => link.Run("SELECT 1 FROM unit WHERE part = ? LIMIT 1", part) is not null;

    public List<string> Parts()
    {
        List<string> parts = [];
        for (var last = ""; link.Run("SELECT min(part) FROM unit WHERE part > ?", last) is string next; last = next)
        {
            parts.Add(next);
        }

        return parts;
    }

    public void Put(Unit unit)
    {
        var place = unit.Place;
        var name = PortablePath.Identity(place.Name);
        link.Run(
            "REPLACE INTO unit VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
            [
                unit.Part, place.Anchor, place.Id, place.Name, place.KeyText, place.Folder, Unit.Pack(unit.Files), name,
                place.Folder == place.Name ? name : PortablePath.Identity(FolderNames.Wanted(place.Folder)),
            ]);
    }

    public void Remove(Unit unit) =>
        link.Run(
            "DELETE FROM unit WHERE part = ? AND anchor = ? AND id = ?", unit.Part, unit.Place.Anchor, unit.Place.Id);

    private IEnumerable<Unit> Read(string sql, params object?[] arguments)
    {
        using var row = link.Prepare(sql);
        row.Bind(arguments);
        List<FileRecord>? files = null;
        while (row.Step())
        {
            var place = new Placement(row.Text(1), row.Text(2), row.Text(3), row.Text(4)) { Folder = row.Text(5) };
            files = Unit.Unpack(row.Bytes(6), like: files);
            yield return files is not null && (place.Folder.Length == 0 || PortablePath.IsInside(place.Folder))
                ? new Unit(row.Text(0), place, files)
                : throw new DamagedStateException(link.Name);
        }
    }
}
