using LatticeSql.Knowledge.Graph;
using LatticeSql.Knowledge.Storage;

namespace LatticeSql;

/// <summary>What the documents assert, as one graph. An entity exists for as long as a document names it.</summary>
/// <remarks>A name that fits no entity is a <see cref="LatticeException"/>, which suggests others.</remarks>
public sealed class EntityGraph
{
    private readonly Lattice _db;
    private readonly DocumentStore _documents;

    internal EntityGraph(Lattice db, DocumentStore documents) => (_db, _documents) = (db, documents);

    /// <summary>The entities that most documents name.</summary>
    /// <param name="containing">Only those with this in their name, in any case.</param>
    /// <param name="limit">No more than this many.</param>
    /// <param name="cancellationToken">Interrupts the query.</param>
    public Task<IReadOnlyList<GraphNode>> ListAsync(
        string containing = "", int limit = 100, CancellationToken cancellationToken = default) =>
        new Entities(_db, cancellationToken).ListAsync(containing, limit);

    /// <summary>An entity's documents and neighbours.</summary>
    /// <param name="name">The entity.</param>
    /// <param name="depth">How many relationships to follow.</param>
    /// <param name="limit">The most documents, and the most neighbours.</param>
    /// <param name="cancellationToken">Interrupts the queries.</param>
    public Task<Neighbourhood> AroundAsync(
        string name, int depth = 1, int limit = 100, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(depth);
        ArgumentOutOfRangeException.ThrowIfNegative(limit);
        return new Walker(_db, cancellationToken).AroundAsync(name, depth, limit);
    }

    /// <summary>The fewest relationships that join two entities, followed in either direction, or null.</summary>
    public Task<IReadOnlyList<Relationship>?> PathAsync(
        string from, string to, CancellationToken cancellationToken = default) =>
        new Walker(_db, cancellationToken).PathAsync(from, to);

    /// <summary>The documents that share entities with one, the closest first.</summary>
    public async Task<IReadOnlyList<RelatedDocument>> RelatedAsync(
        string id, int limit = 10, CancellationToken cancellationToken = default)
    {
        var document = (await _documents.GetAsync(id, orDeleted: false, cancellationToken)).Document;
        var mentions = Assertions.Mentions(document);
        var rows = await _db.QueryInAsync(
            $"SELECT entity, document FROM {Tables.Mention} WHERE entity IN (*)", mentions.Keys, cancellationToken);
        var weights = rows.CountBy(row => row.Text("entity"))
            .ToDictionary(count => count.Key, count => 1 / Math.Log2(Math.Max(2, count.Value)));
        var best = rows.GroupBy(row => row.Text("document"), row => row.Text("entity"))
            .Where(shared => shared.Key != document.Id)
            .Select(shared => (Id: shared.Key, Score: Math.Round(shared.Sum(key => weights[key]), 3), Keys: shared))
            .OrderByDescending(other => other.Score).ThenBy(other => other.Id, StringComparer.Ordinal)
            .Take(limit).ToList();
        var summaries = await new Summaries(_db, cancellationToken).OfAsync(best.Select(other => other.Id));
        return
        [
            .. best.Join(summaries, other => other.Id, summary => summary.Id, (other, summary) => new RelatedDocument(
                summary, other.Score, [.. other.Keys.Select(key => mentions[key].Name).Order(StringComparer.Ordinal)])),
        ];
    }

    /// <summary>
    /// Joins one entity to another, in every document now and in later ones. Returns how many documents changed.
    /// </summary>
    public Task<int> MergeAsync(string from, string into, CancellationToken cancellationToken = default) =>
        _db.TransactionAsync(
            async () =>
            {
                var entities = new Entities(_db, cancellationToken);
                var (source, target) = ((await entities.GetAsync(from)).Entity, (await entities.GetAsync(into)).Entity);
                return Names.Key(source.Name) == Names.Key(target.Name)
                    ? throw new LatticeException(
                        $"'{Names.Brief(from)}' and '{Names.Brief(into)}' are one entity already. Name two.")
                    : await _documents.MergeAsync(source.Name, target.Name, cancellationToken);
            },
            cancellationToken);
}
