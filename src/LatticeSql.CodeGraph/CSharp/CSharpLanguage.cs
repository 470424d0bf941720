using System.Collections.Concurrent;
using System.Text;
using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Project;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace LatticeSql.CodeGraph.CSharp;

/// <summary>C# on Roslyn. A file's outline is its text.</summary>
internal sealed class CSharpLanguage : ILanguage
{
    /// <summary>The compiler's binder is recursive.</summary>
    private const int Deepest = 2000;

    /// <summary>It binds a lambda several times over, and so does each lambda around that.</summary>
    private const int DeepestLambda = 12;

    /// <summary>At each bracket, its parser looks ahead to see what that starts.</summary>
    private const int MostOpen = 100;

    /// <summary>What it makes of a file with more can take minutes to bind, and means nothing.</summary>
    private const int MostErrors = 1000;

    private static readonly CSharpParseOptions Options =
        new(LanguageVersion.Preview, DocumentationMode.None, preprocessorSymbols: ["NET", "NETCOREAPP", "DEBUG"]);

    private readonly ConcurrentDictionary<string, Lazy<SyntaxTree?>> _trees = new();
    private readonly Surroundings _surroundings;
    private readonly Compilations _compilations;

    public CSharpLanguage(Surroundings surroundings) =>
        (_surroundings, _compilations) = (surroundings, new Compilations(surroundings, TreeOf, Parse));

    public void Extract(SourceFile source, FileFacts facts)
    {
        var tree = HasTooManyOpen(source.Text) ? null : Parse(source.Path, source.Text);
        if (tree?.GetRoot() is not { } root || IsTooDeep(root))
        {
            facts.Warnings.Add($"{source.Path}: It is nested too deeply, and is left out. Exclude it.");
            return;
        }

        var errors = tree.GetDiagnostics().Where(found => found.Severity == DiagnosticSeverity.Error).ToList();
        if (errors.Count > MostErrors)
        {
            facts.WarnOfNoCode(source.Path);
            return;
        }

        if (errors is [var error, ..])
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

    // Only a file that looks so at a glance is read token by token, which leaves out strings and comments.
    private static bool HasTooManyOpen(string text) => ExceedsMostOpen(text) && ExceedsMostOpen(string.Concat(
        from token in SyntaxFactory.ParseTokens(text, options: Options)
        where token.Span.Length == 1
        select token.Text));

    private static bool ExceedsMostOpen(string text)
    {
        var open = 0;
        foreach (var character in text)
        {
            open += character is '(' or '[' ? 1 : character is ')' or ']' && open > 0 ? -1 : 0;
            if (open > MostOpen)
            {
                return true;
            }
        }

        return false;
    }

    private static bool IsTooDeep(SyntaxNode root)
    {
        var above = new Stack<(int End, int Lambdas)>([(int.MaxValue, 0)]);
        foreach (var node in root.DescendantNodes())
        {
            while (above.Peek().End <= node.FullSpan.Start)
            {
                above.Pop();
            }

            above.Push((node.FullSpan.End, above.Peek().Lambdas + (node is AnonymousFunctionExpressionSyntax ? 1 : 0)));
            if (above.Count > Deepest || above.Peek().Lambdas > DeepestLambda)
            {
                return true;
            }
        }

        return false;
    }

    private SyntaxTree? TreeOf(string path) => _trees.GetOrAdd(path, _ => new(
        () => _surroundings.Stored(path) is { } bytes ? Parse(path, Encoding.UTF8.GetString(bytes)) : null)).Value;
}
