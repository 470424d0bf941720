using LatticeSql.CodeGraph.Indexing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace LatticeSql.CodeGraph.CSharp;

/// <summary>
/// Finds one file's edges with the semantic model. A lambda's calls are those of the member around it.
/// </summary>
internal sealed class CSharpLinker(SemanticModel model, FileLinks links, CSharpEntries entries)
{
    public void Link() => Visit(model.SyntaxTree.GetRoot(), caller: 0);

    private void Visit(SyntaxNode node, long caller)
    {
        caller = CSharpSymbols.IsSymbol(node) ? CSharpSymbols.KeyOf(node) : caller;
        switch (node)
        {
            case UsingDirectiveSyntax or AttributeListSyntax or ParameterListSyntax or TypeArgumentListSyntax:
            case InvocationExpressionSyntax { Expression: IdentifierNameSyntax { Identifier.Text: "nameof" } }:
                return;
            case InvocationExpressionSyntax call:
                entries.Map(call);
                Call(call, call.Expression, caller);
                break;
            case BaseObjectCreationExpressionSyntax or ConstructorInitializerSyntax or PrimaryConstructorBaseTypeSyntax:
                Call(node, (node as ObjectCreationExpressionSyntax)?.Type, caller);
                break;
            case SimpleNameSyntax name when !SyntaxFacts.IsInTypeOnlyContext(name):
                Use(name, caller);
                break;
            case ElementAccessExpressionSyntax or BinaryExpressionSyntax or CastExpressionSyntax:
                Connect(
                    model.GetSymbolInfo(node).Symbol,
                    (node as ElementAccessExpressionSyntax)?.Expression,
                    caller,
                    EdgeKind.Call);
                break;
            case TypeDeclarationSyntax type when model.GetDeclaredSymbol(type) is { } declared:
                CSharpSlots.Fill(declared, links);
                break;
            case MethodDeclarationSyntax method:
                entries.Action(method, caller);
                break;
            case ConstructorDeclarationSyntax { Initializer: null } constructor when !constructor.Modifiers.Any(
                SyntaxKind.StaticKeyword):
                var made = model.GetDeclaredSymbol(constructor)?.ContainingType;
                Connect(
                    made?.BaseType?.InstanceConstructors.FirstOrDefault(other => other.Parameters.IsEmpty),
                    null,
                    caller,
                    EdgeKind.Call);
                break;
        }

        foreach (var child in node.ChildNodes())
        {
            Visit(child, caller);
        }
    }

    private static ExpressionSyntax? ReceiverOf(SyntaxNode? callee) => callee switch
    {
        MemberAccessExpressionSyntax access => access.Expression,
        MemberBindingExpressionSyntax => callee.FirstAncestorOrSelf<ConditionalAccessExpressionSyntax>()?.Expression,
        _ => null,
    };

    /// <summary>
    /// An argument of a package's type makes the choice among overloads fail. Their count may still tell.
    /// </summary>
    private static List<ISymbol> Fitting(SymbolInfo found, SyntaxNode call)
    {
        var given = call.ChildNodes().OfType<ArgumentListSyntax>().FirstOrDefault()?.Arguments.Count ?? 0;
        return
        [
            .. from method in found.CandidateSymbols.OfType<IMethodSymbol>()
               where given >= method.Parameters.Count(parameter => !parameter.IsOptional && !parameter.IsParams)
               where given <= method.Parameters.Length || method.Parameters is [.., { IsParams: true }]
               select method,
        ];
    }

    private void Call(SyntaxNode call, ExpressionSyntax? callee, long caller)
    {
        var found = model.GetSymbolInfo(call);
        var candidates = found.Symbol is { } chosen ? [chosen] : Fitting(found, call);
        var isOnlyChoice = found.CandidateReason == CandidateReason.OverloadResolutionFailure
            && candidates is [IMethodSymbol { ReducedFrom: null }];
        var kind = found.Symbol is not null || isOnlyChoice ? EdgeKind.Call : EdgeKind.Guess;
        candidates.ForEach(target => Connect(target, ReceiverOf(callee), caller, kind));

        var isDelegate = found.Symbol is IMethodSymbol { MethodKind: MethodKind.DelegateInvoke };
        var outer = isDelegate ? null : candidates.FirstOrDefault();
        if (outer is not null && (CSharpSlots.IsInSource(outer) || !IsWorthNoting($"{outer.ContainingNamespace}")))
        {
            return;
        }

        var package = outer is null ? Imported(call, callee) : $"{outer.ContainingType}.{outer.Name}";

        var mayGuess = package is null && !isDelegate && ReceiverOf(callee) is { } receiver
            && model.GetTypeInfo(receiver).Type is { TypeKind: TypeKind.Error, Name: "" or "var" };
        var line = call.GetLocation().GetLineSpan().StartLinePosition.Line + 1;
        links.OuterCalls.TryAdd(new OuterCall(caller, Spell(callee), package, mayGuess), line);
    }

    /// <summary>Most of the framework is no more a boundary than the language is.</summary>
    private static bool IsWorthNoting(string space) =>
        space.Split('.') is [not "System", ..] or ["System", "Net" or "Data" or "IO" or "Diagnostics", ..];

    private static string Spell(ExpressionSyntax? callee, int depth = 5) => depth == 0 ? "…" : callee switch
    {
        SimpleNameSyntax name => name.Identifier.Text,
        QualifiedNameSyntax name => $"{Spell(name.Left, depth - 1)}.{name.Right.Identifier.Text}",
        MemberAccessExpressionSyntax access => $"{Spell(access.Expression, depth - 1)}.{access.Name.Identifier.Text}",
        MemberBindingExpressionSyntax binding => $"….{binding.Name.Identifier.Text}",
        InvocationExpressionSyntax inner => $"{Spell(inner.Expression, depth - 1)}()",
        _ => "…",
    };

    /// <summary>
    /// The namespaces of the file that no known assembly has, from one of which an unknown type must be.
    /// </summary>
    private string? Imported(SyntaxNode call, ExpressionSyntax? callee)
    {
        var subject = call is BaseObjectCreationExpressionSyntax made ? made : ReceiverOf(callee);
        var type = subject is null ? null : model.GetTypeInfo(subject).Type;
        if (type?.TypeKind != TypeKind.Error || type.Name is "" or "var")
        {
            return null;
        }

        var unknown = ((CompilationUnitSyntax)model.SyntaxTree.GetRoot()).Usings.Select(directive => directive.Name)
            .OfType<NameSyntax>()
            .Where(name => model.GetSymbolInfo(name).Symbol is null).Select(name => $"{name}".Split('.')[0]).Distinct()
            .ToList();
        return unknown is [var only] ? $"{only}.{type.Name}" : null;
    }

    /// <summary>A property that is read or set, or a method that is passed on.</summary>
    private void Use(SimpleNameSyntax name, long caller)
    {
        var whole = name.Parent is MemberAccessExpressionSyntax access && access.Name == name
            || name.Parent is MemberBindingExpressionSyntax
            ? name.Parent
            : name;
        if (whole.Parent is InvocationExpressionSyntax || name.Parent is NameColonSyntax
            || CSharpEntries.RouteOf(whole) is not null)
        {
            return;
        }

        var found = model.GetSymbolInfo(name);
        var symbol = found.Symbol ?? (found.CandidateSymbols is [var only] ? only : null);
        if (symbol is IPropertySymbol or IMethodSymbol)
        {
            Connect(symbol, ReceiverOf(whole), caller, symbol is IPropertySymbol ? EdgeKind.Call : EdgeKind.Indirect);
        }
    }

    private void Connect(ISymbol? target, ExpressionSyntax? receiver, long caller, EdgeKind kind)
    {
        if (target is null || !CSharpSlots.IsInSource(target))
        {
            return;
        }

        if (target is IMethodSymbol { MethodKind: MethodKind.Constructor } && target.DeclaringSyntaxReferences.All(
            place => place.GetSyntax() is TypeDeclarationSyntax))
        {
            (target, kind) = (target.ContainingType, kind == EdgeKind.Call ? EdgeKind.New : kind);
        }

        if (CSharpSymbols.KeyOf(target) is { } key)
        {
            links.Add(caller, key, kind);
        }

        var isVirtual = target is not ITypeSymbol && (target.IsAbstract || target.IsVirtual || target.IsOverride);
        if (isVirtual && kind != EdgeKind.Guess && receiver is not BaseExpressionSyntax)
        {
            var type = receiver is null ? null : model.GetTypeInfo(receiver).Type as INamedTypeSymbol;
            type = type is { TypeKind: not TypeKind.Error } ? type : target.ContainingType;
            links.Add(caller, CSharpSlots.KeyOf(type, target), EdgeKind.Virtual);
        }
    }
}
