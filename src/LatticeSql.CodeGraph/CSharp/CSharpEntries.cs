using LatticeSql.CodeGraph.Indexing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace LatticeSql.CodeGraph.CSharp;

/// <summary>The routes of ASP.NET Core: controllers' actions and minimal APIs.</summary>
internal sealed class CSharpEntries(SemanticModel model, FileLinks links)
{
    private const string Framework = "aspnetcore";
    private const int MostGroups = 10;

    private static readonly string[] Verbs = ["Get", "Post", "Put", "Patch", "Delete", "Head", "Options"];

    /// <summary>The verb and the pattern as they are written, if a lambda is a route's handler.</summary>
    public static string? RouteOf(SyntaxNode handler) =>
        handler.Parent?.Parent?.Parent is InvocationExpressionSyntax call && VerbOf(call) is { } verb
        && call.ArgumentList.Arguments is [var pattern, var last] && last.Expression == handler
            ? $"{verb} {pattern.ToString().Trim('"')}"
            : null;

    public void Map(InvocationExpressionSyntax call)
    {
        if (VerbOf(call) is not { } verb
            || call.ArgumentList.Arguments is not [var pattern, { Expression: var handler }])
        {
            return;
        }

        var found = model.GetSymbolInfo(handler);
        var key = handler is LambdaExpressionSyntax
            ? CSharpSymbols.KeyOf(handler)
            : CSharpSymbols.KeyOf(found.Symbol ?? found.CandidateSymbols.FirstOrDefault());
        if (key is { } symbol)
        {
            var prefix = PrefixOf(((MemberAccessExpressionSyntax)call.Expression).Expression, MostGroups);
            links.Entries.Add(
                new Entry(symbol, verb, $"{prefix}/{TextOf(pattern.Expression)}".TrimEnd('/'), Framework));
        }
    }

    public void Action(MethodDeclarationSyntax method, long symbol)
    {
        var verbs = Attributes(method)
            .Where(attribute => attribute.Name is ['H', 't', 't', 'p', .. var verb] && Verbs.Contains(verb)).ToList();
        var routes = Attributes(method).Where(attribute => attribute.Name == "Route").ToList();
        if (verbs.Count + routes.Count == 0 || method.Parent is not TypeDeclarationSyntax type)
        {
            return;
        }

        var controller = type.Identifier.Text.EndsWith("Controller", StringComparison.Ordinal)
            ? type.Identifier.Text[..^"Controller".Length]
            : type.Identifier.Text;
        foreach (var (name, own) in verbs.DefaultIfEmpty(("HttpAny", null)))
        {
            var template = own ?? routes.FirstOrDefault().Template ?? "";
            var path = template is ['/' or '~', ..]
                ? template.TrimStart('~')
                : $"{RouteOfType(model.GetDeclaredSymbol(type))}/{template}";
            path = path.Replace("[controller]", controller).Replace("[action]", method.Identifier.Text).TrimEnd('/');
            links.Entries.Add(new Entry(symbol, name["Http".Length..].ToUpperInvariant(), path, Framework));
        }
    }

    private static string? VerbOf(InvocationExpressionSyntax call) =>
        call.Expression is MemberAccessExpressionSyntax { Name.Identifier.Text: ['M', 'a', 'p', .. var verb] }
            && Verbs.Contains(verb)
            ? verb.ToUpperInvariant()
            : null;

    /// <summary>
    /// A controller may have its route from a base in another file, whose text is then taken as it is.
    /// </summary>
    private string RouteOfType(INamedTypeSymbol? type) => type is null ? "" : type.DeclaringSyntaxReferences
        .Select(place => place.GetSyntax()).OfType<MemberDeclarationSyntax>().SelectMany(Attributes)
        .FirstOrDefault(attribute => attribute.Name == "Route").Template ?? RouteOfType(type.BaseType);

    private IEnumerable<(string Name, string? Template)> Attributes(MemberDeclarationSyntax member) =>
        from attribute in member.AttributeLists.SelectMany(list => list.Attributes)
        let first = attribute.ArgumentList?.Arguments.FirstOrDefault(argument => argument.NameEquals is null)
        select (attribute.Name.GetLastToken().Text.Replace("Attribute", ""), first is null ? null : TextOf(
            first.Expression));

    private string TextOf(ExpressionSyntax text) =>
        (text is LiteralExpressionSyntax literal ? literal.Token.ValueText
            : text.SyntaxTree == model.SyntaxTree ? model.GetConstantValue(text).Value as string
            : null) ?? "…";

    /// <summary>The groups that a builder comes from, through chains and local variables.</summary>
    private string PrefixOf(ExpressionSyntax? builder, int left)
    {
        if (left > 0 && builder is InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax access } call)
        {
            var above = PrefixOf(access.Expression, left - 1);
            return access.Name.Identifier.Text == "MapGroup" && call.ArgumentList.Arguments is [var pattern]
                ? $"{above}/{TextOf(pattern.Expression)}"
                : above;
        }

        return left > 0 && builder is IdentifierNameSyntax
            && model.GetSymbolInfo(builder).Symbol is ILocalSymbol { DeclaringSyntaxReferences: [var place] }
            ? PrefixOf((place.GetSyntax() as VariableDeclaratorSyntax)?.Initializer?.Value, left - 1)
            : "";
    }
}
