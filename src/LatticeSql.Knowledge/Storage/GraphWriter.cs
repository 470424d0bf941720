using LatticeSql.Knowledge.Graph;

namespace LatticeSql.Knowledge.Storage;

/// <summary>Keeps the graph's tables a function of the live documents, whatever the order of the writes.</summary>
internal sealed class GraphWriter(Lattice db, CancellationToken cancellationToken)
{
    public async Task ReplaceAsync(List<StoredDocument> changed)
    {
        var older = changed.Where(stored => stored.Version > 1).Select(stored => stored.Document.Id).ToList();
        var before = await db.QueryInAsync(
            $"SELECT entity FROM {Tables.Mention} WHERE document IN (*)", older, cancellationToken);
        await db.ExecuteInAsync($"DELETE FROM {Tables.Mention} WHERE document IN (*)", older, cancellationToken);
        await db.ExecuteInAsync($"DELETE FROM {Tables.Relationship} WHERE document IN (*)", older, cancellationToken);

        var live = changed.Where(stored => !stored.IsDeleted).Select(stored => stored.Document).ToList();
        var mentions = live.SelectMany(MentionsOf).ToList();
        await InsertAsync(Tables.Mention, mentions);
        await InsertAsync(Tables.Relationship, [.. live.SelectMany(RelationshipsOf)]);
        await RefreshAsync([.. before.Concat(mentions).Select(row => row.Text("entity")).Distinct()]);
    }

    private static IEnumerable<Row> MentionsOf(KnowledgeDocument document) =>
        Assertions.Mentions(document).Select(mention => Row.From(new Dictionary<string, object?>
        {
            ["entity"] = mention.Key,
            ["document"] = document.Id,
            ["name"] = mention.Value.Name,
            ["type"] = mention.Value.Type,
            ["description"] = mention.Value.Description,
            ["created"] = Times.Write(document.CreatedAt),
            ["updated"] = Times.Write(document.UpdatedAt),
        }));

    private static IEnumerable<Row> RelationshipsOf(KnowledgeDocument document) =>
        document.Relationships.Select(Assertions.Keys).Select(link => Row.From(new Dictionary<string, object?>
        {
            ["document"] = document.Id,
            ["source"] = link.Source,
            ["relation"] = link.Relation,
            ["target"] = link.Target,
        }));

    private static Row EntityOf(IGrouping<string, Row> mentions)
    {
        var ranked = mentions.OrderBy(row => row["type"] is null)
            .ThenBy(row => row.Text("created") + row.Text("document"), StringComparer.Ordinal).ToList();
        return Row.From(new Dictionary<string, object?>
        {
            ["entity"] = mentions.Key,
            ["name"] = ranked[0]["name"],
            ["type"] = ranked[0]["type"],
            ["description"] = ranked.Select(row => row["description"]).FirstOrDefault(text => text is not null),
            ["documents"] = ranked.Count,
        });
    }

    private async Task RefreshAsync(List<string> keys)
    {
        var mentions =
            await db.QueryInAsync($"SELECT * FROM {Tables.Mention} WHERE entity IN (*)", keys, cancellationToken);
        await db.ExecuteInAsync($"DELETE FROM {Tables.Entity} WHERE entity IN (*)", keys, cancellationToken);
        await InsertAsync(Tables.Entity, [.. mentions.GroupBy(row => row.Text("entity")).Select(EntityOf)]);
    }

    private Task InsertAsync(string table, List<Row> rows) =>
        rows.Count == 0 ? Task.CompletedTask : db.Table(table).InsertManyAsync(rows, cancellationToken);
}
