using LatticeSql.Knowledge.Graph;

namespace LatticeSql.Knowledge.Storage;

/// <summary>Reads lists of live documents, each along an index and without their content.</summary>
internal sealed class Summaries(Lattice db, CancellationToken cancellationToken)
{
    private const string Live =
        $"SELECT {StoredDocument.SummaryColumns} FROM {Tables.Document} WHERE deleted_at IS NULL";

    public async Task<IReadOnlyList<DocumentSummary>> RecentAsync(string? topic, int limit, int skip)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(limit);
        ArgumentOutOfRangeException.ThrowIfNegative(skip);
        string[] topics = Names.OrNull(topic) is { } wanted ? [Names.Key(wanted)] : [];
        var sql = $"{Live} {(topics.Length > 0 ? "AND topic_key = ?" : "")} " +
            $"ORDER BY updated DESC, id DESC LIMIT {limit} OFFSET {skip}";
        return [.. (await db.QueryAsync(sql, topics, cancellationToken)).Select(StoredDocument.SummaryFrom)];
    }

    public async Task<IReadOnlyList<DocumentSummary>> NamingAsync(string entity, int limit)
    {
        var ids = await db.QueryAsync<string>(
            $"SELECT document FROM {Tables.Mention} WHERE entity = ? " +
            $"ORDER BY updated DESC, document DESC LIMIT {limit}",
            entity,
            cancellationToken);
        return [.. ids.Join(await OfAsync(ids), id => id, summary => summary.Id, (_, summary) => summary)];
    }

    public async Task<List<DocumentSummary>> OfAsync(IEnumerable<string> ids) =>
        (await db.QueryInAsync($"{Live} AND id IN (*)", ids, cancellationToken)).ConvertAll(StoredDocument.SummaryFrom);
}
