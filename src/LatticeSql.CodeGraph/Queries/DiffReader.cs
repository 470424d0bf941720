using System.Diagnostics;
using DiffPlex;
using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Project;
using LatticeSql.CodeGraph.Storage;
using LatticeSql.Processes;

namespace LatticeSql.CodeGraph.Queries;

/// <summary>Finds the symbols that differ from the last commit.</summary>
internal sealed class DiffReader(GraphReader graph, CancellationToken cancellationToken)
{
    private readonly List<CodeSymbol> _changed = [];
    private readonly List<Definition> _removed = [];

    public async Task<CodeImpact> ImpactAsync()
    {
        var untracked = await GitAsync("ls-files", "-z", "--others", "--exclude-standard")
            ?? throw new LatticeException(
                $"'{graph.Settings.Folder}' is in no git repository that can be read. Name a symbol instead.");

        // Before the first commit, every file is new.
        var tracked =
            await GitAsync("diff", "-z", "--name-only", "--relative", "--no-renames", "--no-ext-diff", "HEAD", "--")
            ?? await GitAsync("ls-files", "-z");
        var paths = System.Text.Encoding.UTF8.GetString([.. untracked, .. tracked ?? []]).Split('\0').Distinct();
        using var languages = new Languages(new Surroundings(graph.Settings, new Survey(graph.Settings), _ => null));
        foreach (var path in paths.Where(path => LanguageKind.Of(path) is not null).Order(StringComparer.Ordinal))
        {
            await CompareAsync(path, languages);
        }

        List<long> callers = [];
        foreach (var name in _removed.Where(gone => gone.Kind != SymbolKinds.Module).Select(gone => gone.Name)
            .Distinct())
        {
            var rows = await graph.QueryAsync(
                "SELECT DISTINCT source FROM outer_calls WHERE name = ? AND package IS NULL", name);
            callers.AddRange(rows.Select(row => (long)row["source"]!));
        }

        var changed = _changed.DistinctBy(symbol => symbol.Key).ToList();
        return await new ImpactWalker(graph).OfAsync(
            [.. changed.Select(symbol => symbol.Key)], changed,
            ([.. _removed.Select(gone => gone.Id).Distinct()], callers));
    }

    private static T? Innermost<T>(List<T> definitions, Func<T, (int First, int Last)> span, int line) => definitions
        .Where(found => span(found).First <= line && line <= span(found).Last).Reverse()
        .MinBy(found => span(found).Last - span(found).First);

    private async Task CompareAsync(string path, Languages languages)
    {
        var now = await graph.DefinitionsAsync("file = ?", path);
        var bytes = Indexer.TryRead(Path.Join(graph.Settings.Folder, path));
        var committed = await GitAsync("cat-file", "blob", $"HEAD:./{path}") ?? [];
        if ((now.Count == 0 && bytes is not null) || committed.Length > graph.Settings.LargestFile)
        {
            return;
        }

        List<Definition> before = [];
        await Workers.RunAsync<byte[], List<Definition>>(
            committed.Length == 0 ? [] : [committed],
            old => languages.Extract(path, old).Facts.Definitions,
            found => Task.Run(() => before = found, cancellationToken),
            cancellationToken);
        var (oldText, newText) = (SourceFile.Decode(path, committed).Text, SourceFile.Decode(path, bytes ?? []).Text);
        var diff = Differ.Instance.CreateLineDiffs(oldText, newText, ignoreWhitespace: false);

        // An empty line belongs to nobody, or every new function would change its module.
        var touched = diff.DiffBlocks.SelectMany(block =>
            Enumerable.Range(block.DeleteStartA, block.DeleteCountA)
                .Where(at => !string.IsNullOrWhiteSpace(diff.PiecesOld[at]))
                .Select(at => Innermost(before, old => (old.Lines.First, old.Lines.Last), at + 1)?.Key)
                .Concat(Enumerable.Range(block.InsertStartB, block.InsertCountB).Where(
                    at => !string.IsNullOrWhiteSpace(diff.PiecesNew[at]))
                    .Select(at => Innermost(now, symbol => (symbol.FirstLine, symbol.LastLine), at + 1)?.Key)))
                    .ToHashSet();
        _changed.AddRange(now.Where(symbol => touched.Contains(symbol.Key)));
        _removed.AddRange(before.ExceptBy(now.Select(symbol => symbol.Key), old => old.Key));
    }

    /// <summary>What git prints, or null if it fails.</summary>
    private async Task<byte[]?> GitAsync(params string[] arguments)
    {
        var start = new ProcessStartInfo("git", ["--no-optional-locks", "-c", "core.fsmonitor=false", .. arguments])
        {
            WorkingDirectory = graph.Settings.Folder,
        };
        var git = await Subprocess.RunAsync(start, cancellationToken) ?? throw new LatticeException(
            "The uncommitted changes cannot be found without git. Install it, or name a symbol.");
        return git.Succeeded ? git.Output : null;
    }
}
