using LatticeSql.Schema;
using LatticeSql.Storage;
using LatticeSql.Storage.Sqlite;
using Microsoft.Data.Sqlite;

namespace LatticeSql.Output;

/// <summary>The state cannot be read. It holds nothing that a full pass cannot work out again.</summary>
internal sealed class DamagedStateException(string path, Exception? cause = null)
    : LatticeException($"{path} is damaged. Delete it; the next render makes a new one.", cause);

/// <summary>An output folder's <c>state.db</c>: what Lattice has written there, and how far it has got.</summary>
internal sealed class OutputState : IDisposable
{
    private const int FormatVersion = 1;

    private static readonly string[] Schema =
    [
        "CREATE TABLE note (name TEXT PRIMARY KEY, value) WITHOUT ROWID",
        """
        CREATE TABLE unit (
          part TEXT, anchor TEXT, id TEXT, name TEXT, key_text TEXT, folder TEXT, files BLOB,
          name_identity INTEGER, wanted_identity INTEGER, PRIMARY KEY (part, anchor, id)) WITHOUT ROWID
        """,
        "CREATE INDEX unit_name ON unit (name_identity)",
        "CREATE INDEX unit_wanted ON unit (wanted_identity)",
        "CREATE TABLE move (number INTEGER PRIMARY KEY, source TEXT, target TEXT)",
        "CREATE TABLE failure (part TEXT, anchor TEXT)",
        VersionTable.Schema,
    ];

    private readonly SqliteLink _link;

    private OutputState(string source, string name)
    {
        _link = new SqliteLink(source, name) { Reinterpret = error => Blame(error, name) };
        Units = new UnitTable(_link);
        Retired = new RetiredTable(_link);
        Versions = new VersionTable(_link);
    }

    public UnitTable Units { get; }

    public RetiredTable Retired { get; }

    public VersionTable Versions { get; }

    /// <summary>Whether no pass has been recorded, so that whatever is in the folder came from elsewhere.</summary>
    public bool IsNew => this[Note.Fingerprint] is null;

    public string? this[string note]
    {
        get => _link.Run("SELECT value FROM note WHERE name = ?", note) as string;
        set
        {
            // A pass that finds nothing to do leaves the file alone.
            if (this[note] != value)
            {
                _link.Run("REPLACE INTO note VALUES (?, ?)", note, value);
            }
        }
    }

    /// <summary>Opens the state for a pass that holds the folder's lock.</summary>
    public static OutputState Open(OutputFolder folder) => Prepare(new OutputState(folder.State, folder.State), folder);

    /// <summary>A copy in memory, on which a dry run can do all that a pass does.</summary>
    public static OutputState Copy(OutputFolder folder, bool isEmpty)
    {
        var copy = new OutputState(Definitions.InMemory, folder.State);
        if (!isEmpty && File.Exists(folder.State))
        {
            try
            {
                using var original = new SqliteLink(folder.State, folder.State);
                original.Run("PRAGMA busy_timeout = 60000");
                original.Connection.BackupDatabase(copy._link.Connection);
            }
            catch (Exception error) when (error is SqliteException or DatabaseException)
            {
                copy.Dispose();
                throw new DamagedStateException(folder.State, error);
            }
        }

        return Prepare(copy, folder);
    }

    /// <summary>Reads the state without the folder's lock. Before the first pass, there is nothing to read.</summary>
    public static T? Peek<T>(OutputFolder folder, Func<OutputState, T?> read)
        where T : class
    {
        if (!File.Exists(folder.State))
        {
            return null;
        }

        try
        {
            using var state = new OutputState(folder.State, folder.State);
            state._link.Run("PRAGMA busy_timeout = 1000");
            return state._link.Run("PRAGMA user_version") is (long)FormatVersion ? read(state) : null;
        }
        catch (LatticeException error) when (error.IsTransient || error is DamagedStateException)
        {
            throw new LatticeException("The files are being rendered. Try again in a moment.", error)
            {
                IsTransient = true,
            };
        }
    }

    public static void Discard(OutputFolder folder)
    {
        File.Delete(folder.State);
        File.Delete(folder.State + "-journal");
    }

    /// <summary>Starts changes that count only once they are committed.</summary>
    public void Begin() => _link.Run("BEGIN");

    public void Commit() => _link.Run("COMMIT");

    /// <summary>Notes a file of an agent's that is to follow its folder.</summary>
    public void AddMove(string source, string target) =>
        _link.Run("INSERT INTO move VALUES (NULL, ?, ?)", source, target);

    public List<Row> Moves() => ReadAll("SELECT * FROM move")
        .FindAll(move => PortablePath.IsInside(move.Text("source")) && PortablePath.IsInside(move.Text("target")));

    public void ForgetMoves() => _link.Run("DELETE FROM move");

    /// <summary>Notes an entity, or with no anchor a whole part, that the next pass must try again.</summary>
    public void AddFailure(string part, string? anchor) => _link.Run("INSERT INTO failure VALUES (?, ?)", part, anchor);

    public List<Row> TakeFailures()
    {
        var failures = ReadAll("SELECT * FROM failure");
        if (failures.Count > 0)
        {
            _link.Run("DELETE FROM failure");
        }

        return failures;
    }

    public void Dispose() => _link.Dispose();

    private static LatticeException Blame(DatabaseException error, string path) =>
        error.Failure == DatabaseFailure.Damaged || error.IsCausedByStatement
            ? new DamagedStateException(path, error)
            : error;

    private static OutputState Prepare(OutputState state, OutputFolder folder)
    {
        try
        {
            // After a power cut the state may be damaged or behind, and both only cost a full pass.
            state._link.Run("PRAGMA busy_timeout = 60000");
            state._link.Run("PRAGMA synchronous = OFF");
            var version = (long)state._link.Run("PRAGMA user_version")!;
            if (version > FormatVersion)
            {
                throw StoredFormat.Newer(folder.State, version, FormatVersion);
            }

            if (version != FormatVersion)
            {
                state.Create(ignoresCase: File.Exists(Path.Join(folder.Own, "LOCK")));
            }

            return state;
        }
        catch
        {
            state.Dispose();
            throw;
        }
    }

    private void Create(bool ignoresCase)
    {
        Begin();
        foreach (var statement in Schema)
        {
            _link.Run(statement);
        }

        Retired.Create(ignoresCase);
        _link.Run($"PRAGMA user_version = {FormatVersion}");
        Commit();
    }

    private List<Row> ReadAll(string sql)
    {
        using var statement = _link.Prepare(sql);
        List<Row> rows = [];
        while (statement.Step())
        {
            rows.Add(statement.ReadRow());
        }

        return rows;
    }

    /// <summary>The names of the state's single values.</summary>
    internal static class Note
    {
        /// <summary>Stands for the definitions, the schema and the build that the files were rendered with.</summary>
        public const string Fingerprint = "fingerprint";

        /// <summary>The position in the change log that the files show; null without a log.</summary>
        public const string Cursor = "cursor";

        /// <summary>How many files the units have.</summary>
        public const string FileCount = "files";

        /// <summary>Changes whenever a file is added, removed or renamed.</summary>
        public const string Layout = "layout";

        /// <summary>How far the publishing of a recorded pass has got; null once it is done.</summary>
        public const string Publishing = "publishing";

        /// <summary>Not null while the manifest is behind.</summary>
        public const string ManifestDue = "manifest";
    }
}
