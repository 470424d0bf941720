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
    public async Task<ContextPack> PackAsync(string slug)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Budget);
        var countTokens = store.Definitions.Options.CountTokens ?? Tokens.Count;

        // Another core loads the vocabulary meanwhile.
        _ = store.Definitions.Options.CountTokens is null ? Task.Run(() => Tokens.Count(""), cancellationToken) : null;
        var sections = await store.Transactions.RunAsync(
            TransactionKind.Snapshot, isRender: true, session => ReadAsync(session, slug), cancellationToken);
        var prioritizer = new Prioritizer(store, options, cancellationToken);
        var rows = await prioritizer.OrderAsync([.. sections.SelectMany(section => section.Groups)]);
        var (text, included) = new Fitter(sections, new TaskWords(options.Task), options.Budget, countTokens).Fit(rows);
        return new ContextPack(text, countTokens(text), included, rows.Count - included, prioritizer.Warnings);
    }

    private async Task<List<PackSection>> ReadAsync(Session session, string slug)
    {
        var plan = await new PlanCompiler(store, outputFolder: "context", cancellationToken).CompileAsync();
        var snapshot = new Snapshot(lattice, store, session, cancellationToken);
        return await PackSection.ReadAsync(await EntityFinder.FindAsync(plan, snapshot, slug), snapshot);
    }
}
