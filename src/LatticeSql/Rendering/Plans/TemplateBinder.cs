using LatticeSql.Rendering.Formats;
using LatticeSql.Rendering.Sources;
using LatticeSql.Rendering.Templates;
using LatticeSql.Schema;

namespace LatticeSql.Rendering.Plans;

/// <summary>Binds a template to the rows that it will be given.</summary>
/// <param name="binding">The tables.</param>
/// <param name="inputs">Receives the routes of the relations that the template follows.</param>
/// <param name="context">The table whose context has the file, or null for a table's own file.</param>
internal sealed class TemplateBinder(Binding binding, Inputs inputs, TableModel? context)
{
    public async ValueTask<Presenter> BindAsync(BoundFeed source, ListingDefinition file)
    {
        var (template, table) = (file.Template, source.Route?.Table);
        List<ParentLookup> parents = [];
        HashSet<string> known = new([.. table?.Shape.Names ?? [], .. source.AddedColumns], SqlName.Comparer);
        foreach (var relation in table?.Relations ?? [])
        {
            if (await BindAsync(source.Route!, relation, template, known) is { } lookup)
            {
                parents.Add(lookup);
            }
        }

        var selection = file.Selection ?? new();
        if (table is not null && template.BeforeRender is null && file.Filter is null && selection.Enrich.Count == 0)
        {
            if (selection.PriorityColumn is { } column && (!known.Contains(column) || table.Hidden.Contains(column)))
            {
                binding.Warnings.Add(file.Origin.Describe(
                    $"In {file.OutputFile}: prioritizeBy has no effect, as no column '{column}' is shown. " +
                    Spelling.Suggest(column, known.Except(table.Hidden))));
            }

            // latticesql shows nothing for an unknown name, and configs may rely on that.
            var unknown = template.Names.Where(name => !known.Contains(name));
            binding.Warnings.AddRange(unknown.Select(name => file.Origin.Describe(
                $"In {file.OutputFile}: '{name}' is no column or relation of '{table.Name}', so it shows as empty. " +
                Spelling.Suggest(name, known))));
        }

        var priority = selection.PriorityColumn is { } by ? TokenBudget.Descending(by) : selection.Priority;
        var sortsByReward = file.Selection is not null && table!.HasRewards && priority is null;
        return new Presenter(source, FormatterFor(template, table), parents, file.Decrypt)
        {
            Steps = [.. StepsOf(file, sortsByReward)],
            Budget = selection.TokenBudget is { } tokens ? new TokenBudget(tokens, priority) : null,
            BeforeRender = template.BeforeRender,
            MaxRows = file.MaxRows,
        };
    }

    private static IEnumerable<Func<Page, IEnumerable<Row>>> StepsOf(ListingDefinition file, bool sortsByReward)
    {
        if (file.Selection?.Relevance is { } isRelevant)
        {
            yield return page => page.Rows.Where(row => isRelevant(row, page.Task));
        }

        if (file.Filter is { } filter)
        {
            yield return page => filter(page.Rows);
        }

        if (sortsByReward)
        {
            yield return page => page.Rows.Order(Comparer<Row>.Create(TokenBudget.Descending(RewardDefinition.Mean)));
        }

        foreach (var enrich in file.Selection?.Enrich ?? [])
        {
            yield return page => enrich(page.Rows);
        }
    }

    private Formatter FormatterFor(Template template, TableModel? table) => template switch
    {
        DefaultTemplate plain => new DefaultFormatter(plain, context is null ? table?.Key.Names : null),
        EntityTemplate entity => new EntityFormatter(
            entity,
            (table ?? context)!.Name,
            column => table is null
                || !(column.StartsWith('_') || column.Contains('.'))
                || table.Info.Find(column) is not null),
        LiquidTemplate liquid => LiquidFormatter.Create(liquid.Source, binding.Options),
        _ => new CallbackFormatter(((CallbackTemplate)template).Render),
    };

    private async ValueTask<ParentLookup?> BindAsync(
        Route route, Relation relation, Template template, HashSet<string> known)
    {
        var prefix = relation.Name + ".";
        var liquid = (template as LiquidTemplate)?.Source ?? "";
        var named = template.Names.Where(name => name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase)).ToList();
        if (named.Count == 0 && !liquid.Contains(prefix, StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        var parent = await binding.TableAsync(relation.Table);
        known.UnionWith(parent.Shape.Names.Select(column => prefix + column));
        if (context is not null && parent.IsProtected)
        {
            return null;
        }

        var columns = Array.FindAll(parent.Shape.Names, column =>
            named.Contains(prefix + column, SqlName.Comparer)
            || liquid.Contains(prefix + column, StringComparison.OrdinalIgnoreCase));
        var (ownEnd, parentEnd) =
            Tie.Between(route.Table, relation.ForeignKey, parent, relation.References ?? parent.Anchor.Name);
        inputs.Lookups.Add(parentEnd);
        inputs.Add(route.From(parentEnd, ownEnd));
        return new ParentLookup(ownEnd, parentEnd, Array.ConvertAll(columns, column => prefix + column), columns);
    }
}
