using LatticeSql.Search;
using LatticeSql.Search.Index;

namespace LatticeSql.Postgres.Search;

/// <summary>One table's rows, and their words as <c>tsvector</c>s.</summary>
internal sealed class PostgresTableIndex : TableIndex
{
    private const float Saturation = 1.2f;
    private const float LengthWeight = 0.75f;

    // The words come folded and split already, so the server's parser, which depends on its locale, is left out. The
    // stemmer gives nothing for a stop word, which a phrase or a name may still need.
    private const string Stem = "coalesce((ts_lexize('english_stem', left(word, 200)))[1], left(word, 200))";

    private const string AddPassages = $"""
        INSERT INTO _lattice_search_vector (source, hash, text)
          SELECT $1, hash, text FROM unnest($5::bytea[], $6::text[]) AS new (hash, text) WHERE hash IS NOT NULL
          ON CONFLICT DO NOTHING;
        INSERT INTO _lattice_search_passage
          SELECT $1, new.id, new.length, stemmed.words, stemmed.terms,
            coalesce((SELECT id FROM _lattice_search_vector WHERE source = $1 AND hash = new.hash), 0)
          FROM unnest($2::int8[], $3::int8[], $4::text[], $5::bytea[]) AS new (id, length, words, hash)
          LEFT JOIN LATERAL (
            SELECT count(*) AS words, string_agg(quote_literal({Stem}) || ':' || place, ' ')::tsvector AS terms
            FROM string_to_table(new.words, ' ') WITH ORDINALITY AS split (word, place)
          ) AS stemmed ON new.words IS NOT NULL
        """;

    // How often a phrase occurs is not kept, so it counts once.
    private const string MatchSql = $"""
        WITH term AS MATERIALIZED (
          SELECT array_agg({Stem}) AS stems, string_agg(quote_literal({Stem}), ' <-> ' ORDER BY place)::tsquery AS query
          FROM string_to_table($2, ' ') WITH ORDINALITY AS split (word, place))
        SELECT id, words, CASE WHEN strpos($2, ' ') > 0 THEN 1 ELSE (
          SELECT cardinality(positions)
          FROM unnest(ts_filter(setweight(terms, 'A', (SELECT stems FROM term)), '{"{a}"}'))
        ) END
        FROM _lattice_search_passage WHERE source = $1 AND terms @@ (SELECT query FROM term) ORDER BY id + 0
        """;

    private readonly IndexSql _sql;
    private readonly PostgresVectorTable _vectors;
    private long _words;
    private bool _hasChanged;
    private bool _hasRemoved;

    private PostgresTableIndex(IndexSql sql, Row source)
        : base(source) => (_sql, _vectors, _words) = (sql, new PostgresVectorTable(sql, Id), source.Get<long>("words"));

    public override VectorTable Vectors => _vectors;

    public static async ValueTask<PostgresTableIndex?> FindAsync(IndexSql sql, SearchedTable table)
    {
        const string Sql = "SELECT * FROM _lattice_search_source WHERE name = ? AND signature = ?";
        return await sql.QueryAsync(Sql, table.Name, table.Signature) is [var source] ? new(sql, source) : null;
    }

    public static async ValueTask<PostgresTableIndex> ResetAsync(IndexSql sql, SearchedTable table)
    {
        // Other parts may hold a column that has become hidden since, and may never be searched again.
        const string Old = "(SELECT id FROM _lattice_search_source WHERE name = $1 OR secrets <> $3)";
        await sql.RunAsync(
            $"""
            DELETE FROM _lattice_search_row WHERE source IN {Old};
            DELETE FROM _lattice_search_passage WHERE source IN {Old};
            DELETE FROM _lattice_search_vector WHERE text IS NOT NULL AND source IN {Old};
            UPDATE _lattice_search_source SET signature = NULL, secrets = NULL WHERE id IN {Old};
            INSERT INTO _lattice_search_source (name) VALUES ($1) ON CONFLICT DO NOTHING;
            UPDATE _lattice_search_source
              SET signature = $2, secrets = $3, cursor = NULL, passages = 0, words = 0, stamp = $4 WHERE name = $1
            """,
            table.Name,
            table.Signature,
            table.Secrets,
            Random.Shared.NextInt64());
        return (await FindAsync(sql, table))!;
    }

    public override async ValueTask<List<long>> PutAsync(List<IndexedRow> rows, SearchedTable table)
    {
        // A table need not enforce its key. Of the rows that share one, the last counts.
        var latest = rows.GroupBy(row => row.Key, (_, alike) => alike.Last()).ToList();
        var known = await LookAsync(latest.Select(row => row.Key));
        var changed = latest.FindAll(row => !known.TryGetValue(row.Key, out var old) || old.Hash != row.Hash);
        if (changed.Count > 0)
        {
            await EmptyAsync(
                [.. changed.Where(row => known.ContainsKey(row.Key)).Select(row => known[row.Key].Number)]);
            const string Highest = "SELECT coalesce(max(id), 0) FROM _lattice_search_row WHERE source = ?";
            var highest = (long)(await _sql.ScalarAsync(Highest, Id))!;
            changed.ForEach(
                row => known[row.Key] = (known.TryGetValue(row.Key, out var old) ? old.Number : ++highest, 0));
            await AddAsync(changed, changed.ConvertAll(row => known[row.Key].Number), table);
        }

        return rows.ConvertAll(row => known[row.Key].Number);
    }

    public override async ValueTask RemoveAsync(List<string> keys) =>
        await DeleteAsync([.. (await LookAsync(keys)).Values.Select(row => row.Number)]);

    public override async ValueTask RemoveAllButAsync(HashSet<long> rows)
    {
        var all = await _sql.QueryAsync("SELECT id FROM _lattice_search_row WHERE source = ?", Id);
        await DeleteAsync([.. all.Select(row => row.Get<long>("id")).Where(number => !rows.Contains(number))]);
    }

    public override async ValueTask SaveAsync(string cursor)
    {
        if (_hasChanged || cursor != Cursor)
        {
            const string Sql = "UPDATE _lattice_search_source SET cursor = ?, passages = ?, words = ? WHERE id = ?";
            await _sql.RunAsync(Sql, cursor, PassageCount, _words, Id);
        }

        if (_hasChanged || Cursor is null)
        {
            await (_hasRemoved || Cursor is null ? _vectors.SweepAsync(isForced: Cursor is null) : default);
            await TouchAsync();
        }
    }

    public override ValueTask TouchAsync() =>
        _sql.RunAsync("UPDATE _lattice_search_source SET stamp = ? WHERE id = ?", Random.Shared.NextInt64(), Id);

    public override async ValueTask<List<long>> NumbersOfAsync(List<string> keys)
    {
        var known = await LookAsync(keys);
        return keys.ConvertAll(key => known.GetValueOrDefault(key).Number);
    }

    public override async ValueTask<string> KeyOfAsync(long row) =>
        (string)(await _sql.ScalarAsync("SELECT key FROM _lattice_search_row WHERE source = ? AND id = ?", Id, row))!;

    public override async ValueTask<List<TermHit>> MatchAsync(string term)
    {
        var usualLength = (float)_words / Math.Max(1, PassageCount);
        return (await _sql.QueryAsync(MatchSql, Id, term)).ConvertAll(hit =>
        {
            var (length, times) = ((long)hit.Cells[1]!, (long)hit.Cells[2]!);
            var damping = Saturation * (1 - LengthWeight + (LengthWeight * length / usualLength));
            return new TermHit((long)hit.Cells[0]!, times * (Saturation + 1) / (times + damping));
        });
    }

    private async ValueTask<Dictionary<string, (long Number, long Hash)>> LookAsync(IEnumerable<string> keys)
    {
        // One lookup for each key, since the planner has no statistics of a table that is just being filled.
        const string Sql = """
            SELECT found.* FROM unnest($2::text[]) AS wanted, LATERAL (
              SELECT key, id, hash FROM _lattice_search_row WHERE source = $1 AND key = wanted LIMIT 1) AS found
            """;
        return (await _sql.QueryAsync(Sql, Id, keys.Distinct()))
            .ToDictionary(row => row.Text("key"), row => (row.Get<long>("id"), row.Get<long>("hash")));
    }

    private async ValueTask AddAsync(List<IndexedRow> rows, List<long> numbers, SearchedTable table)
    {
        await _sql.RunAsync(
            """
            INSERT INTO _lattice_search_row SELECT ?, * FROM unnest(?::int8[], ?::text[], ?::int8[])
            ON CONFLICT (source, id) DO UPDATE SET hash = excluded.hash
            """,
            Id,
            numbers,
            rows.Select(row => row.Key),
            rows.Select(row => row.Hash));
        var passages = rows
            .SelectMany((row, i) => row.Passages(table).Select(passage => (Row: numbers[i], Of: passage)))
            .ToList();
        await _sql.RunAsync(
            AddPassages,
            Id,
            passages.Select(passage => PassageId.Of(passage.Row, passage.Of.Place)),
            passages.Select(passage => passage.Of.Length),
            passages.Select(passage => passage.Of.Words),
            passages.Select(passage => passage.Of.Hash),
            passages.Select(passage => passage.Of.Text));
        var worded = passages.Select(passage => passage.Of.Words).OfType<string>().ToList();
        _words += worded.Sum(words => words == "" ? 0L : words.AsSpan().Count(' ') + 1);
        (PassageCount, _hasChanged) = (PassageCount + worded.Count, true);
    }

    private async ValueTask DeleteAsync(List<long> rows)
    {
        if (rows.Count > 0)
        {
            await EmptyAsync(rows);
            await _sql.RunAsync("DELETE FROM _lattice_search_row WHERE source = ? AND id = ANY (?)", Id, rows);
        }
    }

    private async ValueTask EmptyAsync(List<long> rows)
    {
        const string Sql = """
            WITH gone AS (
              DELETE FROM _lattice_search_passage WHERE ctid = ANY (ARRAY(
                SELECT unnest(ARRAY(
                  SELECT ctid FROM _lattice_search_passage WHERE source = $1 AND id >= first AND id < first + $3))
                FROM unnest($2::int8[]) AS first))
              RETURNING words)
            SELECT count(words) AS passages, coalesce(sum(words), 0) AS words FROM gone
            """;
        var firsts = rows.Select(row => PassageId.Of(row, 0));
        if (rows.Count > 0 && await _sql.QueryAsync(Sql, Id, firsts, (long)PassageId.MostInARow) is [var gone])
        {
            (PassageCount, _words) = (PassageCount - gone.Get<long>("passages"), _words - gone.Get<long>("words"));
            (_hasChanged, _hasRemoved) = (true, true);
        }
    }
}
