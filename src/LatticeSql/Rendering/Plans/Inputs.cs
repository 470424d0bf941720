using LatticeSql.Rendering.Sources;
using LatticeSql.Schema;

namespace LatticeSql.Rendering.Plans;

/// <summary>
/// One step from changed values towards the entities that show them: the rows tied to them give the next.
/// </summary>
internal sealed record Hop(Tie Tie, string Yields);

/// <summary>The way from a changed row of a table to the files that show it.</summary>
/// <param name="Table">The table.</param>
/// <param name="Column">The column whose old and new values start the way; null if every file shows every row.</param>
/// <param name="Hops">The steps that turn those values into the anchors of entities.</param>
internal sealed record Route(TableModel Table, string? Column, params Hop[] Hops)
{
    /// <summary>The route of a row that is shown wherever a row of this route's table points at it.</summary>
    public Route From(Tie parentEnd, Tie ownEnd) => Column is null
        ? new Route(parentEnd.Table, null)
        : new Route(parentEnd.Table, parentEnd.Column.Name, [new Hop(ownEnd, Column), .. Hops]);
}

/// <summary>What one part of a plan reads.</summary>
internal sealed class Inputs
{
    public List<Route> Routes { get; } = [];

    /// <summary>The columns by which the part looks rows up, each of which wants an index.</summary>
    public List<Tie> Lookups { get; } = [];

    /// <summary>Whether it reads something whose changes cannot be followed, so that every pass renders it.</summary>
    public bool AreUnknown { get; set; }

    public Route Add(Route route)
    {
        if (route.Table.Info.Kind == TableKind.Table)
        {
            Routes.Add(route);
            Lookups.AddRange(route.Hops.Select(hop => hop.Tie));
        }
        else
        {
            // Views and virtual tables take no triggers.
            AreUnknown = true;
        }

        return route;
    }
}
