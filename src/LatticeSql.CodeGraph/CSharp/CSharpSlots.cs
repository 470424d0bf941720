using LatticeSql.CodeGraph.Indexing;
using Microsoft.CodeAnalysis;

namespace LatticeSql.CodeGraph.CSharp;

/// <summary>Says what runs when a member is called on an object that is only declared to be of a supertype.</summary>
internal static class CSharpSlots
{
    public static bool IsInSource(ISymbol symbol) => symbol.Locations is [{ IsInSource: true }, ..];

    /// <summary>The same in every compilation that sees the type.</summary>
    public static long KeyOf(ITypeSymbol type, ISymbol member) =>
        Keys.Of(IdOf(FirstDeclared(member)), Keys.Of(IdOf(type)));

    public static void Fill(INamedTypeSymbol type, FileLinks links)
    {
        var lineage = SelfAndBases(type).Concat(type.AllInterfaces).ToList();
        links.Needs.UnionWith(lineage.Select(each => CSharpFacts.OfMembers(each.Name)));
        foreach (var ancestor in lineage.Skip(1).Where(IsInSource))
        {
            foreach (var (slot, filling) in Fillings(type, ancestor))
            {
                if (filling is { IsAbstract: false } && !Same(slot, filling) && CSharpSymbols.KeyOf(filling) is { } key)
                {
                    links.Add(KeyOf(ancestor, slot), key, slot.IsAbstract ? EdgeKind.Implements : EdgeKind.Overrides);
                }
            }
        }
    }

    private static IEnumerable<(ISymbol Slot, ISymbol? Filling)> Fillings(
        INamedTypeSymbol type, INamedTypeSymbol above) =>
        above.TypeKind == TypeKind.Interface
            ? above.AllInterfaces.Add(above).SelectMany(face => face.GetMembers())
                .Select(member => (member, Latest(type, type.FindImplementationForInterfaceMember(member))))
            : type.GetMembers().Where(member => member.IsOverride)
                .Select(member => (FirstDeclared(member), (ISymbol?)member));

    /// <summary>A member, or the override of it that a type has or inherits.</summary>
    private static ISymbol? Latest(INamedTypeSymbol type, ISymbol? member) => member is null
        ? null
        : SelfAndBases(type).SelectMany(holder => holder.GetMembers(member.Name))
            .FirstOrDefault(other => Same(FirstDeclared(other), FirstDeclared(member)), member);

    private static ISymbol FirstDeclared(ISymbol member) => member switch
    {
        IMethodSymbol { OverriddenMethod: { } above } => FirstDeclared(above),
        IPropertySymbol { OverriddenProperty: { } above } => FirstDeclared(above),
        _ => member,
    };

    private static IEnumerable<INamedTypeSymbol> SelfAndBases(INamedTypeSymbol? type)
    {
        for (; type is not null; type = type.BaseType)
        {
            yield return type;
        }
    }

    private static bool Same(ISymbol one, ISymbol other) => SymbolEqualityComparer.Default.Equals(one, other);

    private static string IdOf(ISymbol symbol) => symbol.OriginalDefinition.GetDocumentationCommentId() ?? "";
}
