using System.Text;
using LatticeSql.Output;
using LatticeSql.Rendering.Sources;
using LatticeSql.Schema;

namespace LatticeSql.Rendering.Plans;

/// <summary>A file for each row that a callback names, rendered by another callback from whole tables.</summary>
/// <param name="definition">The callbacks.</param>
/// <param name="taken">The identities of the paths that declared files and folders have.</param>
internal sealed class MultiPart(MultiDefinition definition, IReadOnlyList<long> taken)
    : WholePart(MultiKind + definition.Name, new Inputs { AreUnknown = true })
{
    public IReadOnlyList<string> Tables => definition.Tables;

    public override async IAsyncEnumerable<RenderedFile> RenderAsync(Snapshot snapshot)
    {
        var tables = new Dictionary<string, IReadOnlyList<Row>>(SqlName.Comparer);
        IReadOnlyList<Row> keys;
        try
        {
            foreach (var table in definition.Tables)
            {
                tables[table] = await snapshot.Lattice.Table(table)
                    .QueryAsync(Query.All.Live(), snapshot.CancellationToken);
            }

            keys = await definition.Keys(snapshot.Lattice, snapshot.CancellationToken);
        }
        catch (Exception error) when (RenderException.Covers(error))
        {
            throw new RenderException(Origin.Code, $"the files of '{definition.Name}'", error);
        }

        HashSet<long> paths = [.. taken];
        foreach (var key in keys)
        {
            snapshot.CancellationToken.ThrowIfCancellationRequested();
            yield return Render(key, tables, paths);
        }
    }

    private RenderedFile Render(Row key, Dictionary<string, IReadOnlyList<Row>> tables, HashSet<long> paths)
    {
        var path = "";
        try
        {
            path = PortablePath.FromData(definition.OutputFile(key));
            return path.Length > 0 && paths.Add(PortablePath.Identity(path))
                ? new RenderedFile(path, Encoding.UTF8.GetBytes(definition.Render(key, tables)))
                : throw new LatticeException(
                    "Each row needs a path that no other file or folder has. Put its key in the path.");
        }
        catch (Exception error) when (RenderException.Covers(error))
        {
            throw new RenderException(Origin.Code, $"the file '{path}' of '{definition.Name}'", error);
        }
    }
}
