using System.Collections.Concurrent;
using System.Text;
using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Project;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace LatticeSql.CodeGraph.CSharp;

/// <summary>C# on Roslyn. A file's outline is its text.</summary>
internal sealed class CSharpLanguage : ILanguage
{
    /// <summary>The compiler's binder is recursive.</summary>
    private const int Deepest = 2000;

    private static readonly CSharpParseOptions Options =
        new(LanguageVersion.Preview, DocumentationMode.None, preprocessorSymbols: ["NET", "NETCOREAPP", "DEBUG"]);

    private readonly ConcurrentDictionary<string, Lazy<SyntaxTree?>> _trees = new();
    private readonly Surroundings _surroundings;
    private readonly Compilations _compilations;

    public CSharpLanguage(Surroundings surroundings) =>
        (_surroundings, _compilations) = (surroundings, new Compilations(surroundings, TreeOf, Parse));

    public void Extract(SourceFile source, FileFacts facts)
    {
        var tree = Parse(source.Path, source.Text);
        var root = tree.GetRoot();
        if (IsTooDeep(root))
        {
            facts.Warnings.Add($"{source.Path}: It is nested too deeply, and is left out. Exclude it.");
            return;
        }

        if (tree.GetDiagnostics().FirstOrDefault(found => found.Severity == DiagnosticSeverity.Error) is { } error)
        {
            facts.WarnOfSyntax(source.Path, source.LineAt(error.Location.SourceSpan.Start));
        }

        facts.Definitions.AddRange(root.DescendantNodesAndSelf().Where(CSharpSymbols.IsSymbol).Select(
            node => CSharpSymbols.Define(node, source)));
        facts.Comments.AddRange(
            from trivia in source.Text.Contains(TagReader.Mark, StringComparison.Ordinal) ? root.DescendantTrivia() : []
            where trivia.Kind() is SyntaxKind.SingleLineCommentTrivia or SyntaxKind.MultiLineCommentTrivia
            select trivia.Span.Start..trivia.Span.End);
        CSharpFacts.Offer(root, facts.Offers);
        facts.Outline = Encoding.UTF8.GetBytes(source.Text);
        _trees[source.Path] = new(tree);
    }

    public void Link(string path, FileLinks links)
    {
        links.Needs.UnionWith(CSharpFacts.NeededBy(TreeOf(path)!.GetRoot()));
        var model = _compilations.Of(path).GetSemanticModel(TreeOf(path)!);
        new CSharpLinker(model, links, new CSharpEntries(model, links)).Link();
    }

    private static SyntaxTree Parse(string path, string text) => CSharpSyntaxTree.ParseText(text, Options, path);

    private static bool IsTooDeep(SyntaxNode root)
    {
        var ends = new Stack<int>();
        foreach (var node in root.DescendantNodes())
        {
            while (ends.TryPeek(out var end) && end <= node.FullSpan.Start)
            {
                ends.Pop();
            }

            ends.Push(node.FullSpan.End);
            if (ends.Count > Deepest)
            {
                return true;
            }
        }

        return false;
    }

    private SyntaxTree? TreeOf(string path) => _trees.GetOrAdd(path, _ => new(
        () => _surroundings.Stored(path) is { } bytes ? Parse(path, Encoding.UTF8.GetString(bytes)) : null)).Value;
}
