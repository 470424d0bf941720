using System.Runtime.InteropServices;
using LatticeSql.Search.Index;

namespace LatticeSql.Postgres.Search;

internal sealed class PostgresVectorTable(IndexSql sql, long source) : VectorTable
{
    private const string Own = "_lattice_search_vector AS v WHERE source = ?";
    private const int ReadAtOnce = 1024;

    public override async ValueTask<int> CountWaitingAsync() =>
        (int)(long)(await sql.ScalarAsync($"SELECT count(*) FROM {Own} AND text IS NOT NULL", source))!;

    public override async ValueTask<int?> DimensionsAsync() =>
        (int?)(long?)await sql.ScalarAsync($"SELECT length(data) FROM {Own} AND data IS NOT NULL LIMIT 1", source)
        / sizeof(float);

    public override async ValueTask<List<WaitingText>> NextWaitingAsync(int count)
    {
        const string Sql = $"SELECT id, text, failures FROM {Own} AND text IS NOT NULL ORDER BY failures, id LIMIT ?";
        return (await sql.QueryAsync(Sql, source, (long)count))
            .ConvertAll(row => new WaitingText(row.Get<long>("id"), row.Text("text"), row.Get<long>("failures")));
    }

    public override ValueTask StoreAsync(List<WaitingText> texts, List<float[]> units) => sql.RunAsync(
        """
        UPDATE _lattice_search_vector SET data = ($2::bytea[])[array_position($1::int8[], id)], text = NULL
        WHERE id = ANY ($1::int8[]) AND text IS NOT NULL
        """,
        texts.Select(text => text.Id),
        units.Select(unit => MemoryMarshal.AsBytes(unit.AsSpan()).ToArray()));

    public override ValueTask NoteFailureAsync(List<WaitingText> texts) => sql.RunAsync(
        "UPDATE _lattice_search_vector SET failures = failures + 1 WHERE id = ANY (?)", texts.Select(text => text.Id));

    public override async ValueTask<long?> RowWithAsync(long vector) =>
        await sql.ScalarAsync("SELECT min(id) FROM _lattice_search_passage WHERE vector = ?", vector) is long passage
            ? PassageId.Row(passage)
            : null;

    public override async ValueTask<List<StoredPassage>> PassagesAsync()
    {
        const string Sql = "SELECT id, length, vector FROM _lattice_search_passage WHERE source = ? ORDER BY id";
        return (await sql.QueryAsync(Sql, source)).ConvertAll(
            row => new StoredPassage(row.Get<long>("id"), row.Get<int>("length"), row.Get<long>("vector")));
    }

    public override async ValueTask ReadAsync(IEnumerable<long> vectors, Action<long, ReadOnlySpan<byte>> take)
    {
        const string Sql = "SELECT id, data FROM _lattice_search_vector WHERE id = ANY (?) AND data IS NOT NULL";
        foreach (var some in vectors.Chunk(ReadAtOnce))
        {
            (await sql.QueryAsync(Sql, some)).ForEach(row => take(row.Get<long>("id"), row.Get<byte[]>("data")));
        }
    }

    public override ValueTask ClearAsync() => sql.RunAsync($"DELETE FROM {Own}", source);

    /// <summary>Drops the waiting text that no row has any more, lest it be sent out, and most spare vectors.</summary>
    public async ValueTask SweepAsync(bool isForced)
    {
        const string Spare = """
            SELECT (SELECT count(*) FROM _lattice_search_vector WHERE source = $1)
              - (SELECT count(*) FROM _lattice_search_passage WHERE source = $1) * 5 / 4
            """;
        var which = isForced || (long)(await sql.ScalarAsync(Spare, source))! > MostSpare ? "" : "AND text IS NOT NULL";
        await sql.RunAsync(
            $"DELETE FROM {Own} {which} " +
            "AND (SELECT 1 FROM _lattice_search_passage WHERE vector = v.id LIMIT 1) IS NULL",
            source);
    }
}
