using LatticeSql.Output;
using LatticeSql.Rendering.Plans;

namespace LatticeSql.Scaffolding.Generating;

internal static class TableFiles
{
    /// <summary>The full paths at which a render would put the tables' own files, where nothing is yet.</summary>
    public static async Task<List<string>> MissingAsync(
        Definitions definitions, string outputFolder, CancellationToken cancellationToken)
    {
        ArgumentException.ThrowIfNullOrEmpty(outputFolder);
        var folder = new OutputFolder(outputFolder);
        var plan = await ReadOnlyStore.UseAsync(
            definitions with { Contexts = [] },
            store => new PlanCompiler(store, folder.Root, cancellationToken).CompileAsync(),
            cancellationToken);
        var paths = plan.Wholes.OfType<ListingPart>().Select(listing => listing.Path).ToList();
        if (paths.Find(folder.IsBehindLink) is { } linked)
        {
            throw new LatticeException(
                $"{folder[linked]} is behind a symbolic link, and Lattice writes through none. Remove the link.");
        }

        return [.. paths.Select(path => folder[path]).Where(path => !Path.Exists(path) && !OutputFolder.IsLink(path))];
    }
}
