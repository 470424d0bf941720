using LatticeSql.Storage.Sqlite;

namespace LatticeSql.Output;

/// <summary>Why a content that Lattice wrote is no longer wanted. The state stores the numbers.</summary>
internal enum Retirement
{
    /// <summary>Nothing renders to its path any more. It stays until a cleanup is asked for.</summary>
    Orphaned = 0,

    /// <summary>Its entity has another folder now, so it goes at once.</summary>
    Moved = 1,

    /// <summary>A new content is about to take its place.</summary>
    Replaced = 2,
}

/// <summary>A content that Lattice wrote, that may still be on disk, and that is safe to overwrite or delete.</summary>
/// <param name="Path">The file.</param>
/// <param name="Hash">Its SHA-256; empty if it comes from a manifest too old to have hashes.</param>
/// <param name="Part">The part that wrote it.</param>
/// <param name="Folder">Its entity's folder, or empty.</param>
/// <param name="Why">What is to become of it.</param>
internal sealed record RetiredFile(string Path, byte[] Hash, string Part, string Folder, Retirement Why);

/// <summary>The contents that have been retired. Whatever else is found at a path is somebody's edit.</summary>
internal sealed class RetiredTable(SqliteLink link)
{
    public bool HasUnclaimed => link.Run("SELECT 1 FROM retired WHERE why < 2 LIMIT 1") is not null;

    public void Create(bool ignoresCase)
    {
        link.Run($"""
            CREATE TABLE retired (
              path TEXT {(ignoresCase ? "COLLATE NOCASE" : "")}, hash BLOB, part TEXT, folder TEXT, why INTEGER,
              PRIMARY KEY (path, hash)) WITHOUT ROWID
            """);
        link.Run("CREATE INDEX retired_why ON retired (why)");
    }

    public void Add(RetiredFile file) =>
        link.Run(
            "REPLACE INTO retired VALUES (?, ?, ?, ?, ?)",
            file.Path,
            file.Hash,
            file.Part,
            file.Folder,
            (long)file.Why);

    /// <summary>Notes that a unit renders to the path again, so that no cleanup may touch it.</summary>
    public void Claim(string path) => link.Run("UPDATE retired SET why = 2 WHERE path = ?", path);

    public bool Knows(string path) => link.Run("SELECT 1 FROM retired WHERE path = ?", path) is not null;

    public bool Holds(string path, byte[] hash) =>
        link.Run("SELECT 1 FROM retired WHERE path = ? AND hash = ?", path, hash) is not null;

    /// <summary>The files that no unit renders to: all, or only those of folders that have moved.</summary>
    public List<RetiredFile> Unclaimed(bool onlyMoved)
    {
        using var row = link.Prepare("SELECT * FROM retired WHERE why BETWEEN ? AND 1");
        row.Bind(onlyMoved ? 1L : 0L);
        List<RetiredFile> files = [];
        while (row.Step())
        {
            files.Add(new(row.Text(0), row.Bytes(1).ToArray(), row.Text(2), row.Text(3), (Retirement)row.Integer(4)));
        }

        files.Sort((left, right) => string.CompareOrdinal(left.Path, right.Path));
        return files.FindAll(file => PortablePath.IsInside(file.Path)
            && (file.Folder.Length == 0 || file.Path.StartsWith(file.Folder + "/", StringComparison.Ordinal)));
    }

    public void Forget(string path) => link.Run("DELETE FROM retired WHERE path = ?", path);

    public void ForgetReplaced() => link.Run("DELETE FROM retired WHERE why = 2");
}
