using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Project;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace LatticeSql.CodeGraph.CSharp;

/// <summary>Names C#'s declarations by their syntax alone, so that extracting and linking agree.</summary>
internal static class CSharpSymbols
{
    public static bool IsSymbol(SyntaxNode node) => node switch
    {
        CompilationUnitSyntax or TypeDeclarationSyntax or BaseMethodDeclarationSyntax or LocalFunctionStatementSyntax =>
            true,
        PropertyDeclarationSyntax or IndexerDeclarationSyntax => HasCode((BasePropertyDeclarationSyntax)node),
        LambdaExpressionSyntax lambda => CSharpEntries.RouteOf(lambda) is not null,
        _ => false,
    };

    public static long KeyOf(SyntaxNode node) =>
        Keys.Symbol(node.SyntaxTree.FilePath, node is CompilationUnitSyntax ? "" : IdOf(node));

    /// <summary>The key of a symbol that is in the graph, or null.</summary>
    public static long? KeyOf(ISymbol? symbol)
    {
        symbol = symbol is IMethodSymbol method
            ? (method.ReducedFrom ?? method).OriginalDefinition
            : symbol?.OriginalDefinition;
        symbol = (symbol as IMethodSymbol)?.PartialImplementationPart ?? symbol;
        return symbol is { IsImplicitlyDeclared: false, DeclaringSyntaxReferences: [var first, ..] }
            && first.GetSyntax() is var node && IsSymbol(node)
            ? KeyOf(node)
            : null;
    }

    public static Definition Define(SyntaxNode node, SourceFile source)
    {
        var (first, last) = (source.LineAt(node.SpanStart), source.LineAt(Math.Max(node.SpanStart, node.Span.End - 1)));
        if (node is CompilationUnitSyntax)
        {
            return new Definition(
                KeyOf(node), source.Path, source.Path, source.Path, SymbolKinds.Module, new Lines(1, 1, last), "");
        }

        var kind = node switch
        {
            InterfaceDeclarationSyntax => SymbolKinds.Interface,
            TypeDeclarationSyntax => SymbolKinds.Class,
            MemberDeclarationSyntax => SymbolKinds.Method,
            _ => SymbolKinds.Function,
        };

        // A tag stands above the statement that maps a route.
        first = node is LambdaExpressionSyntax && node.FirstAncestorOrSelf<StatementSyntax>() is { } statement
            ? source.LineAt(statement.SpanStart)
            : first;
        var lines = new Lines(first, source.LineAt(NameToken(node).SpanStart), last);
        var title = string.Join('.', node.AncestorsAndSelf().Where(IsNamed).Reverse().Select(NameOf));
        return new Definition(
            KeyOf(node), IdOf(node), NameOf(node), title, kind, lines, Definition.OnOneLine(SignatureOf(node)));
    }

    /// <summary>An automatic property is data, unless a subtype can give it code.</summary>
    private static bool HasCode(BasePropertyDeclarationSyntax property) =>
        property.AccessorList?.Accessors.Any(part => part.Body is not null || part.ExpressionBody is not null) != false
        || property.Parent is InterfaceDeclarationSyntax
        || property.Modifiers.Any(SyntaxKind.AbstractKeyword);

    private static bool IsNamed(SyntaxNode node) =>
        node is not CompilationUnitSyntax && IsSymbol(node) && NameOf(node) != "";

    private static string IdOf(SyntaxNode node) =>
        string.Join('.', node.AncestorsAndSelf().Reverse().Select(part => part switch
    {
        BaseNamespaceDeclarationSyntax space => space.Name.ToString(),
        _ when IsNamed(part) => NameOf(part) + Distinction(part),
        _ => null,
    }).OfType<string>());

    /// <summary>What tells overloads apart.</summary>
    private static string Distinction(SyntaxNode node)
    {
        var generic = node.ChildNodes().OfType<TypeParameterListSyntax>().FirstOrDefault();
        var parameters = node is TypeDeclarationSyntax or LambdaExpressionSyntax
            ? null
            : node.ChildNodes().OfType<BaseParameterListSyntax>().FirstOrDefault();
        var types = parameters?.Parameters.Select(parameter =>
            $"{parameter.Type}{(parameter.Modifiers.Any(word => word.Text is "out" or "ref") ? "&" : "")}");
        var result = node is ConversionOperatorDeclarationSyntax conversion ? $" {conversion.Type}" : "";
        return Definition.OnOneLine($"{result}{generic}{(types is null ? "" : $"({string.Join(", ", types)})")}");
    }

    private static SyntaxToken NameToken(SyntaxNode node) => node switch
    {
        TypeDeclarationSyntax { Identifier.Text: not "" } type => type.Identifier,
        MethodDeclarationSyntax method => method.Identifier,
        ConstructorDeclarationSyntax constructor => constructor.Identifier,
        PropertyDeclarationSyntax property => property.Identifier,
        IndexerDeclarationSyntax indexer => indexer.ThisKeyword,
        OperatorDeclarationSyntax overload => overload.OperatorToken,
        LocalFunctionStatementSyntax function => function.Identifier,
        _ => node.GetFirstToken(),
    };

    private static string NameOf(SyntaxNode node) => node switch
    {
        TypeDeclarationSyntax type => type.Identifier.ValueText,
        ConstructorDeclarationSyntax constructor =>
            constructor.Modifiers.Any(SyntaxKind.StaticKeyword) ? "initializer" : "constructor",
        DestructorDeclarationSyntax => "finalizer",
        ConversionOperatorDeclarationSyntax => "operator",
        OperatorDeclarationSyntax overload => $"operator {overload.OperatorToken}",
        LambdaExpressionSyntax lambda => $"<{CSharpEntries.RouteOf(lambda)}>",
        _ => node.ChildNodes().OfType<ExplicitInterfaceSpecifierSyntax>().FirstOrDefault() + NameToken(node).ValueText,
    };

    private static string SignatureOf(SyntaxNode node) => node switch
    {
        TypeDeclarationSyntax type =>
            $"{type.Keyword} {type.Identifier}{type.TypeParameterList}{type.ParameterList} {type.BaseList}",
        MethodDeclarationSyntax method =>
            $"{method.ReturnType} {method.Identifier}{method.TypeParameterList}{method.ParameterList}",
        LocalFunctionStatementSyntax local =>
            $"{local.ReturnType} {local.Identifier}{local.TypeParameterList}{local.ParameterList}",
        BasePropertyDeclarationSyntax property =>
            $"{property.Type} {NameToken(node)}{(node as IndexerDeclarationSyntax)?.ParameterList}",
        BaseMethodDeclarationSyntax other => $"{NameToken(node)}{other.ParameterList}",
        _ => $"{(node as ParenthesizedLambdaExpressionSyntax)?.ParameterList}",
    };
}
