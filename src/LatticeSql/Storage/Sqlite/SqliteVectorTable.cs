using System.Runtime.InteropServices;
using LatticeSql.Search.Index;

namespace LatticeSql.Storage.Sqlite;

internal sealed class SqliteVectorTable(SqliteLink link, long id) : VectorTable
{
    private bool _hasRemoved;

    public override ValueTask<int> CountWaitingAsync() =>
        new((int)(long)link.Run($"SELECT count(*) FROM vector_{id} WHERE text IS NOT NULL")!);

    public override ValueTask<int?> DimensionsAsync() => new(
        (int?)(long?)link.Run($"SELECT length(data) FROM vector_{id} WHERE data IS NOT NULL LIMIT 1") / sizeof(float));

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

    public void Add(long passageId, Passage passage) =>
        link.Run($"INSERT INTO passage_{id} VALUES (?, ?, ?)", passageId, passage.Length, Request(passage));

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

    public override ValueTask ClearAsync()
    {
        link.Run($"DELETE FROM vector_{id}");
        return default;
    }

    public void DropWaiting() => link.Run($"DELETE FROM vector_{id} WHERE text IS NOT NULL");

    public override ValueTask<List<WaitingText>> NextWaitingAsync(int count)
    {
        using var waiting = link.Prepare(
            $"SELECT id, text, failures FROM vector_{id} WHERE text IS NOT NULL ORDER BY failures, id LIMIT ?");
        waiting.Bind((long)count);
        List<WaitingText> texts = [];
        while (waiting.Step())
        {
            texts.Add(new WaitingText(waiting.Integer(0), waiting.Text(1), waiting.Integer(2)));
        }

        return new(texts);
    }

    public override ValueTask NoteFailureAsync(List<WaitingText> texts)
    {
        texts.ForEach(text => link.Run($"UPDATE vector_{id} SET failures = failures + 1 WHERE id = ?", text.Id));
        return default;
    }

    public override ValueTask<long?> RowWithAsync(long vector) => new(
        link.Run($"SELECT id FROM passage_{id} WHERE vector = ? LIMIT 1", vector) is long passage
            ? PassageId.Row(passage)
            : null);

    public override ValueTask StoreAsync(List<WaitingText> texts, List<float[]> units)
    {
        foreach (var (text, unit) in texts.Zip(units))
        {
            link.Run(
                $"UPDATE vector_{id} SET data = ?, text = NULL WHERE id = ? AND text IS NOT NULL",
                MemoryMarshal.AsBytes(unit.AsSpan()).ToArray(),
                text.Id);
        }

        return default;
    }

    public override ValueTask<List<StoredPassage>> PassagesAsync()
    {
        using var all = link.Prepare($"SELECT id, length, vector FROM passage_{id} ORDER BY id");
        List<StoredPassage> passages = new((int)(long)link.Run($"SELECT count(*) FROM passage_{id}")!);
        while (all.Step())
        {
            passages.Add(new StoredPassage(all.Integer(0), (int)all.Integer(1), all.Integer(2)));
        }

        return new(passages);
    }

    public override ValueTask ReadAsync(IEnumerable<long> vectors, Action<long, ReadOnlySpan<byte>> take)
    {
        foreach (var vector in vectors)
        {
            using var stored = link.Prepare($"SELECT data FROM vector_{id} WHERE id = ? AND data IS NOT NULL");
            stored.Bind(vector);
            if (stored.Step())
            {
                take(vector, stored.Bytes(0));
            }
        }

        return default;
    }

    private long Request(Passage passage)
    {
        if (passage is not { Text: { } text, Hash: { } hash })
        {
            return 0;
        }

        if (link.Run($"SELECT id FROM vector_{id} WHERE hash = ?", hash) is long known)
        {
            return known;
        }

        link.Run($"INSERT INTO vector_{id} (hash, text) VALUES (?, ?)", hash, text);
        return link.LastRowId;
    }
}
