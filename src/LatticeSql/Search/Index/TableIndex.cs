using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;
using LatticeSql.Search.Text;
using LatticeSql.Storage.Sqlite;

namespace LatticeSql.Search.Index;

/// <summary>A row's number in the index and a place in that row. Ids ascend in reading order.</summary>
internal static class PassageId
{
    public const int MostInARow = 1 << Bits;

    private const int Bits = 20;

    public static long Of(long row, int place) => (row << Bits) + place;

    public static long Row(long id) => id >> Bits;

    public static int Place(long id) => (int)(id & (MostInARow - 1));
}

/// <summary>A passage that has a term, and BM25's weight for how often it does, given its length.</summary>
internal readonly record struct TermHit(long Passage, float Weight);

/// <summary>One table's rows and words in the index, for the length of one transaction.</summary>
internal sealed class TableIndex
{
    /// <summary>The stamp is random, and differs after every change to the table's part.</summary>
    public const string Registry = """
        CREATE TABLE IF NOT EXISTS source (
          id INTEGER PRIMARY KEY, name TEXT UNIQUE, signature TEXT, secrets TEXT, cursor TEXT, passages INTEGER,
          stamp INTEGER)
        """;

    private readonly SqliteLink _link;
    private readonly long _id;
    private bool _hasChanged;

    private TableIndex(SqliteLink link, Row source)
    {
        (_link, _id, Cursor) = (link, source.Get<long>("id"), source["cursor"] as string);
        (PassageCount, Stamp) = (source.Get<long>("passages"), source.Get<long>("stamp"));
        Vectors = new VectorTable(link, _id);
    }

    /// <summary>How far in the change log it has got; null if it has yet to read the table.</summary>
    public string? Cursor { get; }

    /// <summary>How many passages have words.</summary>
    public long PassageCount { get; private set; }

    public long Stamp { get; }

    public VectorTable Vectors { get; }

    /// <summary>The table's part, if it was made by the same definitions.</summary>
    public static TableIndex? Find(SqliteLink link, SearchedTable table)
    {
        using var source = link.Prepare("SELECT * FROM source WHERE name = ? AND signature = ?");
        source.Bind(table.Name, table.Signature);
        return source.Step() ? new TableIndex(link, source.ReadRow()) : null;
    }

    /// <summary>The table's part, which a search has just brought up to date.</summary>
    public static TableIndex Of(SqliteLink link, SearchedTable table) => Find(link, table) is { Cursor: not null } index
        ? index
        : throw new StaleIndexException(
            $"Another program keeps indexing '{table.Name}' in another way. Give both the same search settings.");

    /// <summary>Makes the table's part anew. Only its vectors stay, since the same text may be wanted again.</summary>
    public static TableIndex Reset(SqliteLink link, SearchedTable table)
    {
        var id = (long)link.Run(
            """
            INSERT INTO source VALUES (NULL, ?, ?, ?, NULL, 0, random())
            ON CONFLICT (name) DO UPDATE
            SET signature = excluded.signature, secrets = excluded.secrets, cursor = NULL, passages = 0,
              stamp = random()
            RETURNING id
            """,
            table.Name,
            table.Signature,
            table.Secrets)!;
        DropWords(link, id);

        // Other parts may hold a column that has become hidden since, and may never be searched again.
        while (link.Run("SELECT id FROM source WHERE secrets <> ?", table.Secrets) is long other)
        {
            DropWords(link, other);
            new VectorTable(link, other).DropWaiting();
            link.Run("UPDATE source SET signature = NULL, secrets = NULL WHERE id = ?", other);
        }

        link.Run($"CREATE TABLE row_{id} (id INTEGER PRIMARY KEY, key TEXT UNIQUE, hash INTEGER, passages INTEGER)");

        // The words come folded and split already, so FTS5 has only their endings to see to.
        link.Run($"CREATE VIRTUAL TABLE words_{id} USING fts5 (words, tokenize = 'porter ascii')");
        link.Run($"INSERT INTO words_{id} (words_{id}, rank) VALUES ('secure-delete', 1)");
        var index = Find(link, table)!;
        index.Vectors.Reset();
        return index;
    }

    /// <summary>Brings a row's passages up to date.</summary>
    /// <returns>Its number.</returns>
    public long Put(string key, SearchText text, SearchedTable table)
    {
        var hash = BinaryPrimitives.ReadInt64LittleEndian(
            XxHash3.Hash(Encoding.UTF8.GetBytes($"{text.Keywords}\0{text.Meaning}")));
        var (row, oldHash, oldCount) = Look(key);
        if (row > 0 && oldHash == hash)
        {
            return row;
        }

        var worded = table.Split(text.Keywords);
        var embedded = text.Meaning == text.Keywords ? worded : table.Split(text.Meaning);
        if (row > 0)
        {
            Empty(row, oldCount);
            _link.Run($"UPDATE row_{_id} SET hash = ?, passages = ? WHERE id = ?", hash, (long)worded.Count, row);
        }
        else
        {
            _link.Run($"INSERT INTO row_{_id} VALUES (NULL, ?, ?, ?)", key, hash, (long)worded.Count);
            row = _link.LastRowId;
        }

        for (var place = 0; place < worded.Count; place++)
        {
            var words = Words.Of(worded[place]);
            _link.Run($"INSERT INTO words_{_id} (rowid, words) VALUES (?, ?)", PassageId.Of(row, place), words);
        }

        if (table.Model is { } model)
        {
            Vectors.Add(row, embedded, worded, model.Identity);
        }

        (PassageCount, _hasChanged) = (PassageCount + worded.Count, true);
        return row;
    }

    public void Remove(string key)
    {
        if (Look(key) is ( > 0 and var row, _, var count))
        {
            Empty(row, count);
            _link.Run($"DELETE FROM row_{_id} WHERE id = ?", row);
        }
    }

    public void RemoveAllBut(HashSet<long> rows)
    {
        List<string> gone = [];
        using (var all = _link.Prepare($"SELECT id, key FROM row_{_id}"))
        {
            while (all.Step())
            {
                if (!rows.Contains(all.Integer(0)))
                {
                    gone.Add(all.Text(1));
                }
            }
        }

        gone.ForEach(Remove);
    }

    /// <summary>Notes how far it has got. Rows and cursor commit together; apart, a crash would lose changes.</summary>
    public void Save(string cursor)
    {
        if (_hasChanged || cursor != Cursor)
        {
            _link.Run("UPDATE source SET cursor = ?, passages = ? WHERE id = ?", cursor, PassageCount, _id);
        }

        if (_hasChanged || Cursor is null)
        {
            Vectors.Sweep(isForced: Cursor is null);
            Touch();
        }
    }

    public void Touch() => _link.Run("UPDATE source SET stamp = random() WHERE id = ?", _id);

    /// <summary>A row's number, or 0 if it is not in the index.</summary>
    public long NumberOf(string key) => Look(key).Row;

    public string KeyOf(long row) => (string)_link.Run($"SELECT key FROM row_{_id} WHERE id = ?", row)!;

    /// <summary>The passages that have a term, in order.</summary>
    public List<TermHit> Match(string term)
    {
        List<TermHit> hits = [];
        using var match = _link.Prepare($"SELECT rowid, bm25(words_{_id}) FROM words_{_id}(?)");
        match.Bind($"\"{term}\"");
        while (match.Step())
        {
            hits.Add(new TermHit(match.Integer(0), (float)match.Real(1)));
        }

        // FTS5's rarity is next to nothing in a small table, and knows of no other table. It is taken out again.
        var rarity = Math.Log((PassageCount - hits.Count + 0.5) / (hits.Count + 0.5));
        var scale = (float)(-1 / (rarity > 0 ? rarity : 1e-6));
        return hits.ConvertAll(hit => hit with { Weight = hit.Weight * scale });
    }

    private static void DropWords(SqliteLink link, long id)
    {
        link.Run($"DROP TABLE IF EXISTS row_{id}");
        link.Run($"DROP TABLE IF EXISTS words_{id}");
    }

    private (long Row, long Hash, long Passages) Look(string key)
    {
        using var row = _link.Prepare($"SELECT id, hash, passages FROM row_{_id} WHERE key = ?");
        row.Bind(key);
        return row.Step() ? (row.Integer(0), row.Integer(1), row.Integer(2)) : default;
    }

    private void Empty(long row, long passages)
    {
        for (var place = 0; place < passages; place++)
        {
            _link.Run($"DELETE FROM words_{_id} WHERE rowid = ?", PassageId.Of(row, place));
        }

        Vectors.Remove(row);
        (PassageCount, _hasChanged) = (PassageCount - passages, true);
    }
}
