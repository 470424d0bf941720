using System.Collections.Concurrent;
using LatticeSql.Rendering.Plans;
using LatticeSql.Rendering.Sources;
using LatticeSql.Storage;

namespace LatticeSql.Packs;

/// <summary>
/// Makes a context pack. It reads through the entity's own files' sources and templates, so it shows nothing that they
/// could not: hidden values and protected contexts stay out by the same rules.
/// </summary>
internal sealed class Packer(Lattice lattice, Store store, PackOptions options, CancellationToken cancellationToken)
{
    /// <summary>If set, rows are read and shown by this store's definitions.</summary>
    public Store? Source { get; init; }

    /// <summary>
    /// Plans for the present schema that no pack is using. Compiling one is most of a small pack's cost.
    /// </summary>
    public ConcurrentQueue<Plan> Plans { get; init; } = [];

    /// <param name="slug">The entity.</param>
    /// <param name="among">If given, no other entity is found or suggested.</param>
    public async Task<ContextPack> PackAsync(string slug, Predicate<Entity>? among = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Budget);
        Func<string, int> countTokens = lattice.CountTokens;

        // Another core loads the vocabulary meanwhile.
        _ = store.Definitions.Options.CountTokens is null ? Task.Run(() => Tokens.Count(""), cancellationToken) : null;
        var (plan, folder, sections) = await store.Transactions.RunAsync(
            TransactionKind.Snapshot, isRender: true, session => ReadAsync(session, slug, among), cancellationToken);
        var prioritizer = new Prioritizer(store, options, cancellationToken);
        var rows = await prioritizer.OrderAsync([.. sections.SelectMany(section => section.Groups)]);
        for (var budget = options.Budget; ;)
        {
            var (text, included) = new Fitter(sections, new TaskWords(options.Task), budget, countTokens).Fit(rows);
            var tokens = countTokens(text);
            if (text.Length <= options.Characters || budget == 1)
            {
                Plans.Enqueue(plan);
                return new ContextPack(text, tokens, included, rows.Count - included, prioritizer.Warnings)
                {
                    Budget = budget,
                    Folder = folder,
                };
            }

            budget = (int)Math.Max(1, Math.Min(budget - 1, 0.98 * tokens * options.Characters / text.Length));
        }
    }

    private async Task<(Plan Plan, string Folder, List<PackSection> Sections)> ReadAsync(
        Session session, string slug, Predicate<Entity>? among)
    {
        var source = Source ?? store;
        var snapshot = new Snapshot(lattice, source, session, cancellationToken);
        var plan = Plans.TryDequeue(out var spare) ? spare : await EntityFinder.PlanAsync(source, cancellationToken);
        var entity = await EntityFinder.FindAsync(plan, snapshot, slug, among, options.Table);
        return (plan, entity.Place.Folder, await PackSection.ReadAsync(entity, snapshot));
    }
}
