using LatticeSql.CodeGraph.Analysis;
using LatticeSql.CodeGraph.Parsing;

namespace LatticeSql.CodeGraph.TypeScript;

/// <summary>A type as the objects that it allows.</summary>
internal static class TypeScriptTypes
{
    private const int Deepest = 10;

    public static Term Of(Node type, Shadows shadows, int depth = 0)
    {
        return depth > Deepest ? Term.Unknown : type.Kind switch
        {
            "type_annotation" or "parenthesized_type" or "readonly_type" or "constraint" or "optional_type" =>
                Inner(type.First),
            "type_identifier" or "nested_type_identifier" => Named(type).Wrap(TermKind.Instance),
            "this_type" => new Term(TermKind.Name, "this", []),
            "type_query" => Named(type.First),
            "predefined_type" => type.Text is "string" or "number" or "boolean" ? Term.Plain : Term.Unknown,
            "union_type" or "intersection_type" => Term.Either([.. Flat(type).Select(Inner)]),
            "array_type" => Term.Of(TermKind.Many, Inner(type.First)),
            "tuple_type" =>
                Term.Of(TermKind.Collection, [.. type.ToList().Select(item => Inner(item["type"].Or(item)))]),
            "object_type" => Term.Of(TermKind.Collection, [.. type.ToList().Select(Property)]),
            "function_type" =>
                Term.Of(TermKind.Signature, [Inner(type["return_type"]), .. Parameters(type).Select(Inner)]),
            "generic_type" => Generic(type["name"], [.. type["type_arguments"].ToList().Select(Inner)]),
            _ => Term.Unknown,
        };

        Term Inner(Node part) => Of(part, shadows, depth + 1);

        Term Property(Node member) => Term.Keyed(
            member.Kind == "property_signature" ? TypeScriptExpressions.Unquoted(member["name"]) : Heap.AnyKey,
            Inner(member["type"]));

        Term Named(Node name) =>
            name.Text.Split('.', StringSplitOptions.TrimEntries) is [[_, ..] first, .. { Length: < Deepest } rest]
            ? rest.Aggregate(
                new Term(TermKind.Name, shadows.Resolve(first), []), (owner, member) => owner.Member(member))
            : Term.Unknown;

        Term Generic(Node name, Term[] arguments) => (name.Text, arguments) switch
        {
            ("Promise" or "PromiseLike" or "Awaited" or "Partial" or "Readonly" or "Required" or "NonNullable" or "Omit"
                or "Pick", [var first, ..]) => first,
            ("Array" or "ReadonlyArray" or "Set" or "ReadonlySet" or "Iterable" or "IterableIterator" or "AsyncIterable"
                or "Generator" or "AsyncGenerator", [var first, ..]) => Term.Of(TermKind.Many, first),
            ("Map" or "ReadonlyMap" or "WeakMap" or "Record", [.., var last]) => Term.Of(TermKind.Many, last),
            _ => Named(name).Wrap(TermKind.Instance),
        };
    }

    private static IEnumerable<Node> Parameters(Node function) => function["parameters"].ToList()
        .Where(parameter => parameter["pattern"].Kind != "this").Select(parameter => parameter["type"]);

    /// <summary>A long union is a deep tree.</summary>
    private static IEnumerable<Node> Flat(Node union)
    {
        var (kind, left) = (union.Kind, new Stack<Node>([union]));
        while (left.TryPop(out var part))
        {
            if (part.Kind == kind)
            {
                part.ToList().ForEach(left.Push);
            }
            else
            {
                yield return part;
            }
        }
    }
}
