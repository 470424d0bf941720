using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace LatticeSql.CodeGraph.CSharp;

/// <summary>
/// What C# files depend on in each other. A body concerns nobody else. A member that can only be reached by its name
/// concerns the files that have the name, and the subtypes. Any other declaration concerns all.
/// </summary>
internal static class CSharpFacts
{
    private static readonly long Everything = Keys.Of("C#");

    /// <summary>The compiler calls these for syntax that does not name them.</summary>
    private static readonly HashSet<string> Unnamed =
    [
        "GetEnumerator", "GetAsyncEnumerator", "Current", "GetAwaiter", "GetResult", "Deconstruct", "Add", "Length",
        "Count", "Slice", "Select", "SelectMany", "Where", "OrderBy", "OrderByDescending", "ThenBy", "ThenByDescending",
        "GroupBy", "Join", "GroupJoin", "Cast", "Create",
    ];

    public static void Offer(SyntaxNode root, Dictionary<long, long> offers)
    {
        Add(Everything, root, node => !IsBody(node) && NameOf(node) is null);
        foreach (var member in root.DescendantNodes(node => !IsBody(node)).Where(node => NameOf(node) is not null))
        {
            var type = ((TypeDeclarationSyntax)member.Parent!).Identifier.ValueText;
            var place = string.Join('.', member.Ancestors().Select(NameOfHolder));
            foreach (var key in new[] { OfName(NameOf(member)!), OfMembers(type) })
            {
                offers[key] = Keys.Of(place, offers.GetValueOrDefault(key));
                Add(key, member, node => !IsBody(node));
            }
        }

        void Add(long key, SyntaxNode part, Func<SyntaxNode, bool> counts) =>
            offers[key] = part.DescendantTokens(counts)
            .Aggregate(offers.GetValueOrDefault(key), (hash, token) => Keys.Of(token.Text, hash));
    }

    public static IEnumerable<long> NeededBy(SyntaxNode root) => root.DescendantTokens()
        .Where(token => token.IsKind(SyntaxKind.IdentifierToken)).Select(token => OfName(token.ValueText))
        .Append(Everything);

    public static long OfMembers(string type) => Keys.Of(type, Everything + 1);

    private static long OfName(string member) => Keys.Of(member, Everything);

    private static bool IsBody(SyntaxNode node) =>
        node is BlockSyntax or ArrowExpressionClauseSyntax or GlobalStatementSyntax;

    private static string NameOfHolder(SyntaxNode node) => node switch
    {
        TypeDeclarationSyntax type => $"{type.Identifier}{type.TypeParameterList}",
        BaseNamespaceDeclarationSyntax space => $"{space.Name}",
        _ => "",
    };

    private static string? NameOf(SyntaxNode node) => node switch
    {
        { Parent: not TypeDeclarationSyntax } => null,
        MethodDeclarationSyntax method => method.Identifier.ValueText,
        PropertyDeclarationSyntax property => property.Identifier.ValueText,
        FieldDeclarationSyntax { Declaration.Variables: [var only] } field
            when !field.Modifiers.Any(SyntaxKind.ConstKeyword) => only.Identifier.ValueText,
        _ => null,
    } is { } name && !Unnamed.Contains(name) ? name : null;
}
