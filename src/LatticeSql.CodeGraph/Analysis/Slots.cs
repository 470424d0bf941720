using LatticeSql.CodeGraph.Indexing;

namespace LatticeSql.CodeGraph.Analysis;

/// <summary>Says what runs when a method is called on an object that is only declared to be of a base.</summary>
internal static class Slots
{
    public static IEnumerable<string> NamesIn(Value[] lineage) =>
        lineage.OfType<ClassValue>().SelectMany(type => type.Scope.Variables.Keys).Distinct();

    public static void Fill(ClassValue type, Evaluator evaluator, FileLinks links)
    {
        var lineage = evaluator.Members.Lineage.Of(type);

        // With one base, what the class does not define itself has filled the slots already.
        foreach (var name in NamesIn(type.Scope.Bases.Count == 1 ? [type] : lineage))
        {
            foreach (var own in Methods(lineage, name))
            {
                foreach (var ancestor in lineage.Skip(1).OfType<ClassValue>())
                {
                    var inherited = Methods(evaluator.Members.Lineage.Of(ancestor), name);
                    if (!own.Is(Traits.Abstract) && !inherited.Contains(own) && name != evaluator.Language.Constructor)
                    {
                        var kind = inherited.TrueForAll(method => method.Is(Traits.Abstract))
                            ? EdgeKind.Implements
                            : EdgeKind.Overrides;
                        links.Add(ancestor.Scope.KeyOf(name), own.Symbol, kind);
                    }
                }
            }
        }

        List<Scope> Methods(Value[] classes, string name) =>
        [
            .. evaluator.Members.Declared(classes, name).OfType<FunctionValue>().Select(function => function.Scope)
                .Where(scope => scope.Is(Traits.Symbol) && scope.Parent!.Kind == ScopeKind.Class),
        ];
    }
}
