using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using LatticeSql.Storage.Sqlite;

namespace LatticeSql.Search.Index;

/// <summary>A passage with the id of its vector, or 0 if it has only words.</summary>
internal readonly record struct StoredPassage(long Id, int Length, long Vector);

/// <summary>Text that is yet to be embedded, and how many batches with it have failed.</summary>
internal sealed record WaitingText(long Id, string Text, long Failures);

/// <summary>
/// One table's vectors. Each is kept under the hash of its model and its text, and so is made only once. Until it is,
/// its text waits in its place.
/// </summary>
internal sealed class VectorTable(SqliteLink link, long id)
{
    /// <summary>Vectors that no row uses are kept up to this many, for rows that come back.</summary>
    private const int MostSpare = 1000;

    private bool _hasRemoved;

    public int Waiting => (int)(long)link.Run($"SELECT count(*) FROM vector_{id} WHERE text IS NOT NULL")!;

    /// <summary>The length of the vectors that there are, or null if there is none.</summary>
    public int? Dimensions => link.Run($"SELECT length(data) FROM vector_{id} WHERE data IS NOT NULL LIMIT 1") is long n
        ? (int)n / sizeof(float)
        : null;

    public void Reset()
    {
        link.Run($"DROP TABLE IF EXISTS passage_{id}");
        link.Run($"CREATE TABLE passage_{id} (id INTEGER PRIMARY KEY, length INTEGER, vector INTEGER)");
        link.Run($"CREATE INDEX passage_{id}_vector ON passage_{id} (vector)");

        // With AUTOINCREMENT no id is used twice, so a vector that some process has in memory stays right.
        link.Run(
            $"CREATE TABLE IF NOT EXISTS vector_{id} " +
            "(id INTEGER PRIMARY KEY AUTOINCREMENT, hash, failures DEFAULT 0, text, data)");
        link.Run($"CREATE UNIQUE INDEX IF NOT EXISTS vector_{id}_hash ON vector_{id} (hash)");
        link.Run($"CREATE INDEX IF NOT EXISTS vector_{id}_waiting ON vector_{id} (failures) WHERE text IS NOT NULL");
    }

    /// <summary>Gives a row a place for each passage that is embedded or has words, whichever are more.</summary>
    public void Add(long row, List<string> embedded, List<string> worded, string model)
    {
        for (var place = 0; place < Math.Max(embedded.Count, worded.Count); place++)
        {
            var (text, vector) = place < embedded.Count
                ? (embedded[place], Request(embedded[place], model))
                : (worded[place], 0);
            link.Run($"INSERT INTO passage_{id} VALUES (?, ?, ?)", PassageId.Of(row, place), (long)text.Length, vector);
        }
    }

    public void Remove(long row)
    {
        link.Run($"DELETE FROM passage_{id} WHERE id >= ? AND id < ?", PassageId.Of(row, 0), PassageId.Of(row + 1, 0));
        _hasRemoved = true;
    }

    /// <summary>Drops the waiting text that no row has any more, lest it be sent out, and most spare vectors.</summary>
    public void Sweep(bool isForced)
    {
        if (!_hasRemoved && !isForced)
        {
            return;
        }

        var isUnused = $"NOT EXISTS (SELECT 1 FROM passage_{id} WHERE vector = vector_{id}.id)";
        link.Run($"DELETE FROM vector_{id} WHERE text IS NOT NULL AND {isUnused}");
        var counts = $"SELECT (SELECT count(*) FROM vector_{id}) - (SELECT count(*) FROM passage_{id}) * 5 / 4";
        if (isForced || (long)link.Run(counts)! > MostSpare)
        {
            link.Run($"DELETE FROM vector_{id} WHERE {isUnused}");
        }
    }

    public void Clear() => link.Run($"DELETE FROM vector_{id}");

    public void DropWaiting() => link.Run($"DELETE FROM vector_{id} WHERE text IS NOT NULL");

    /// <summary>Those that have failed least often first, so that no text can hold back the others for long.</summary>
    public List<WaitingText> NextWaiting(int count)
    {
        using var waiting = link.Prepare(
            $"SELECT id, text, failures FROM vector_{id} WHERE text IS NOT NULL ORDER BY failures, id LIMIT ?");
        waiting.Bind((long)count);
        List<WaitingText> texts = [];
        while (waiting.Step())
        {
            texts.Add(new WaitingText(waiting.Integer(0), waiting.Text(1), waiting.Integer(2)));
        }

        return texts;
    }

    public void NoteFailure(long vector) =>
        link.Run($"UPDATE vector_{id} SET failures = failures + 1 WHERE id = ?", vector);

    /// <summary>The number of a row that has a vector's text, if one still does.</summary>
    public long? RowWith(long vector) =>
        link.Run($"SELECT id FROM passage_{id} WHERE vector = ? LIMIT 1", vector) is long passage
            ? PassageId.Row(passage)
            : null;

    public void Store(long vector, float[] unit) => link.Run(
        $"UPDATE vector_{id} SET data = ?, text = NULL WHERE id = ? AND text IS NOT NULL",
        MemoryMarshal.AsBytes(unit.AsSpan()).ToArray(),
        vector);

    public List<StoredPassage> Passages()
    {
        using var all = link.Prepare($"SELECT id, length, vector FROM passage_{id} ORDER BY id");
        List<StoredPassage> passages = new((int)(long)link.Run($"SELECT count(*) FROM passage_{id}")!);
        while (all.Step())
        {
            passages.Add(new StoredPassage(all.Integer(0), (int)all.Integer(1), all.Integer(2)));
        }

        return passages;
    }

    /// <summary>Copies a vector out, if it has been made and fits.</summary>
    public bool TryRead(long vector, Span<float> target)
    {
        using var stored = link.Prepare($"SELECT data FROM vector_{id} WHERE id = ?");
        stored.Bind(vector);
        var bytes = MemoryMarshal.AsBytes(target);
        return stored.Step() && stored.Bytes(0).Length == bytes.Length && stored.Bytes(0).TryCopyTo(bytes);
    }

    private long Request(string text, string model)
    {
        var hash = XxHash128.Hash(Encoding.UTF8.GetBytes($"{model}\0{text}"));
        if (link.Run($"SELECT id FROM vector_{id} WHERE hash = ?", hash) is long known)
        {
            return known;
        }

        link.Run($"INSERT INTO vector_{id} (hash, text) VALUES (?, ?)", hash, text);
        return link.LastRowId;
    }
}
