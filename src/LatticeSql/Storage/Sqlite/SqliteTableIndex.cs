using LatticeSql.Search;
using LatticeSql.Search.Index;

namespace LatticeSql.Storage.Sqlite;

/// <summary>One table's rows, and their words in FTS5.</summary>
internal sealed class SqliteTableIndex : TableIndex
{
    public const string Registry = """
        CREATE TABLE IF NOT EXISTS source (
          id INTEGER PRIMARY KEY, name TEXT UNIQUE, signature TEXT, secrets TEXT, cursor TEXT, passages INTEGER,
          stamp INTEGER)
        """;

    private readonly SqliteLink _link;
    private readonly SqliteVectorTable _vectors;
    private bool _hasChanged;

    private SqliteTableIndex(SqliteLink link, Row source)
        : base(source) => (_link, _vectors) = (link, new SqliteVectorTable(link, Id));

    public override VectorTable Vectors => _vectors;

    public static SqliteTableIndex? Find(SqliteLink link, SearchedTable table)
    {
        using var source = link.Prepare("SELECT * FROM source WHERE name = ? AND signature = ?");
        source.Bind(table.Name, table.Signature);
        return source.Step() ? new SqliteTableIndex(link, source.ReadRow()) : null;
    }

    public static SqliteTableIndex Reset(SqliteLink link, SearchedTable table)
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
            new SqliteVectorTable(link, other).DropWaiting();
            link.Run("UPDATE source SET signature = NULL, secrets = NULL WHERE id = ?", other);
        }

        link.Run($"CREATE TABLE row_{id} (id INTEGER PRIMARY KEY, key TEXT UNIQUE, hash INTEGER, passages INTEGER)");

        // The words come folded and split already, so FTS5 has only their endings to see to.
        link.Run($"CREATE VIRTUAL TABLE words_{id} USING fts5 (words, tokenize = 'porter ascii')");
        link.Run($"INSERT INTO words_{id} (words_{id}, rank) VALUES ('secure-delete', 1)");
        var index = Find(link, table)!;
        index._vectors.Reset();
        return index;
    }

    public override ValueTask<List<long>> PutAsync(List<IndexedRow> rows, SearchedTable table) =>
        new(rows.ConvertAll(row => Put(row, table)));

    public override ValueTask RemoveAsync(List<string> keys)
    {
        foreach (var (row, _, passages) in keys.Select(Look).Where(found => found.Row > 0))
        {
            Empty(row, passages);
            _link.Run($"DELETE FROM row_{Id} WHERE id = ?", row);
        }

        return default;
    }

    public override ValueTask RemoveAllButAsync(HashSet<long> rows)
    {
        List<string> gone = [];
        using (var all = _link.Prepare($"SELECT id, key FROM row_{Id}"))
        {
            while (all.Step())
            {
                if (!rows.Contains(all.Integer(0)))
                {
                    gone.Add(all.Text(1));
                }
            }
        }

        return RemoveAsync(gone);
    }

    public override ValueTask SaveAsync(string cursor)
    {
        if (_hasChanged || cursor != Cursor)
        {
            _link.Run("UPDATE source SET cursor = ?, passages = ? WHERE id = ?", cursor, PassageCount, Id);
        }

        if (_hasChanged || Cursor is null)
        {
            _vectors.Sweep(isForced: Cursor is null);
            return TouchAsync();
        }

        return default;
    }

    public override ValueTask TouchAsync()
    {
        _link.Run("UPDATE source SET stamp = random() WHERE id = ?", Id);
        return default;
    }

    public override ValueTask<List<long>> NumbersOfAsync(List<string> keys) =>
        new(keys.ConvertAll(key => Look(key).Row));

    public override ValueTask<string> KeyOfAsync(long row) =>
        new((string)_link.Run($"SELECT key FROM row_{Id} WHERE id = ?", row)!);

    public override ValueTask<List<TermHit>> MatchAsync(string term)
    {
        List<TermHit> hits = [];
        using var match = _link.Prepare($"SELECT rowid, bm25(words_{Id}) FROM words_{Id}(?)");
        match.Bind($"\"{term}\"");
        while (match.Step())
        {
            hits.Add(new TermHit(match.Integer(0), (float)match.Real(1)));
        }

        // FTS5's rarity is next to nothing in a small table, and knows of no other table. It is taken out again.
        var rarity = Math.Log((PassageCount - hits.Count + 0.5) / (hits.Count + 0.5));
        var scale = (float)(-1 / (rarity > 0 ? rarity : 1e-6));
        return new(hits.ConvertAll(hit => hit with { Weight = hit.Weight * scale }));
    }

    private static void DropWords(SqliteLink link, long id)
    {
        link.Run($"DROP TABLE IF EXISTS row_{id}");
        link.Run($"DROP TABLE IF EXISTS words_{id}");
    }

    private long Put(IndexedRow indexed, SearchedTable table)
    {
        var (row, oldHash, oldCount) = Look(indexed.Key);
        if (row > 0 && oldHash == indexed.Hash)
        {
            return row;
        }

        var passages = indexed.Passages(table).ToList();
        long worded = passages.Count(passage => passage.Words is not null);
        if (row > 0)
        {
            Empty(row, oldCount);
            _link.Run($"UPDATE row_{Id} SET hash = ?, passages = ? WHERE id = ?", indexed.Hash, worded, row);
        }
        else
        {
            _link.Run($"INSERT INTO row_{Id} VALUES (NULL, ?, ?, ?)", indexed.Key, indexed.Hash, worded);
            row = _link.LastRowId;
        }

        foreach (var passage in passages)
        {
            var id = PassageId.Of(row, passage.Place);
            if (passage.Words is { } words)
            {
                _link.Run($"INSERT INTO words_{Id} (rowid, words) VALUES (?, ?)", id, words);
            }

            if (table.Model is not null)
            {
                _vectors.Add(id, passage);
            }
        }

        (PassageCount, _hasChanged) = (PassageCount + worded, true);
        return row;
    }

    private (long Row, long Hash, long Passages) Look(string key)
    {
        using var row = _link.Prepare($"SELECT id, hash, passages FROM row_{Id} WHERE key = ?");
        row.Bind(key);
        return row.Step() ? (row.Integer(0), row.Integer(1), row.Integer(2)) : default;
    }

    private void Empty(long row, long passages)
    {
        for (var place = 0; place < passages; place++)
        {
            _link.Run($"DELETE FROM words_{Id} WHERE rowid = ?", PassageId.Of(row, place));
        }

        _vectors.Remove(row);
        (PassageCount, _hasChanged) = (PassageCount - passages, true);
    }
}
