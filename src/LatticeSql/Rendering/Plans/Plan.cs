using LatticeSql.Changes;
using LatticeSql.Output;

namespace LatticeSql.Rendering.Plans;

/// <summary>The definitions compiled against one schema, for one output folder.</summary>
internal sealed class Plan(
    IReadOnlyList<WholePart> wholes, IReadOnlyList<ContextPart> contexts, IReadOnlyList<string> warnings)
{
    public IReadOnlyList<WholePart> Wholes => wholes;

    public IReadOnlyList<ContextPart> Contexts => contexts;

    public IReadOnlyList<Part> Parts { get; } = [.. wholes, .. contexts];

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>What the change log must hold for the routes to be followed.</summary>
    public IReadOnlyList<TrackedTable> Tracked => field ??=
    [
        .. from route in Parts.SelectMany(part => part.Inputs.Routes)
           group route.Column by route.Table.Name into columns
           select new TrackedTable(columns.Key, [.. columns.OfType<string>().Distinct()]),
    ];

    /// <summary>The identities of the paths that no entity's folder may take: other parts' files and folders.</summary>
    public HashSet<long> Reserved => field ??=
    [
        .. wholes.OfType<ListingPart>().Select(listing => listing.Path)
            .Concat(contexts.Select(context => context.Root))
            .SelectMany(PortablePath.SelfAndParents)
            .Select(PortablePath.Identity),
    ];

    /// <summary>What the manifest and the cleanup need to know of each context.</summary>
    public IReadOnlyList<ContextOutline> Outlines => field ??=
    [
        .. contexts.Select(context => new ContextOutline(
            context.Name,
            context.Table.Name,
            context.Root,
            context.Definition.Index?.OutputFile,
            [.. context.Definition.Files.Select(file => file.Name)],
            context.Definition.ProtectedFiles)),
    ];
}
