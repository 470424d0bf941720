using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Project;
using LatticeSql.CodeGraph.Storage;

namespace LatticeSql.CodeGraph.Queries;

internal sealed class SourceReader(GraphReader graph)
{
    /// <summary>No source if the file is not the one that was indexed.</summary>
    public async Task<(SymbolSource? Source, string File)> ReadAsync(string name)
    {
        var symbol = await new SymbolFinder(graph).GetAsync(name);
        var indexed =
            (await graph.QueryAsync("SELECT hash FROM files WHERE owner = ?", Keys.Of(symbol.File)))[0]["hash"];
        if (Indexer.TryRead(Path.Join(graph.Settings.Folder, symbol.File)) is not { } bytes
            || !Indexer.HashOf(bytes).Equals(indexed))
        {
            return (null, symbol.File);
        }

        var (source, all) =
            (SourceFile.Decode(symbol.File, bytes), await graph.DefinitionsAsync("key = ?", symbol.Key));
        var code = string.Join("\n\n", all.Select(each => source.Lines(each.FirstLine, each.LastLine)));
        return (new SymbolSource(all[0], all[^1].LastLine, code), symbol.File);
    }
}
