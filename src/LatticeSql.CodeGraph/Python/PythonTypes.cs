using LatticeSql.CodeGraph.Analysis;
using LatticeSql.CodeGraph.Parsing;

namespace LatticeSql.CodeGraph.Python;

/// <summary>An annotation as the objects that it allows. Its names mean what they do once the module has run.</summary>
internal static class PythonTypes
{
    private const int Deepest = 8;

    private static readonly string[] Maps =
        ["dict", "Dict", "Mapping", "MutableMapping", "defaultdict", "DefaultDict", "OrderedDict"];

    private static readonly string[] Lists =
    [
        "list", "List", "set", "Set", "frozenset", "tuple", "Tuple", "Sequence", "Iterable", "Iterator", "Collection",
        "deque", "Deque", "Generator", "AsyncIterator", "AsyncGenerator",
    ];

    public static Term Of(Node type, int depth = 0) => depth > Deepest ? Term.Unknown : type.Kind switch
    {
        "type" or "parenthesized_expression" => Of(type.First, depth + 1),
        "identifier" or "attribute" or "member_type" => Named(type.Text),
        "string" => Quoted(type.Find("string_content").Text),
        "binary_operator" or "union_type" or "tuple" =>
            Term.Either([.. type.ToList().Select(part => Of(part, depth + 1))]),
        "generic_type" => Generic(type.First.Text, type.Find("type_parameter").ToList(), depth),
        "subscript" => Generic(type["value"].Text, [.. type.ToList().Skip(1)], depth),
        _ => Term.Unknown,
    };

    /// <summary>What an assignment such as <c>Owner = Optional[User]</c> binds, or null if it names no type.</summary>
    public static Term? Alias(Node value) =>
        value.Kind == "subscript" && value["value"].Text.Split('.')[^1] is "Annotated" or "Optional" or "Union"
            ? Term.Of(TermKind.Alias, [Of(value), .. Dependencies(value)])
            : null;

    /// <summary>The functions that FastAPI is told to call for a parameter, by its annotation or its default.</summary>
    public static IEnumerable<Term> Dependencies(Node node, int depth = 0) => depth > Deepest ? [] : node.Kind switch
    {
        "call" when node["function"].Text.Split('.')[^1] is "Depends" or "Security" =>
            Named(node["arguments"].First.Text).Parts,
        "type" or "generic_type" or "type_parameter" or "subscript" =>
            node.ToList().SelectMany(part => Dependencies(part, depth + 1)),
        "identifier" when depth == 1 && char.IsUpper(node.Text.FirstOrDefault()) =>
            [new Term(TermKind.Name, node.Text, []).Member(Members.Makers)],
        _ => [],
    };

    private static Term Generic(string name, List<Node> arguments, int depth) =>
        Generic(name, [.. arguments.Select(argument => Of(argument, depth + 1))], arguments is [_, { Text: "..." }]);

    private static Term Generic(string name, Term[] arguments, bool isRepeated) =>
        (name.Split('.')[^1], arguments) switch
        {
            ("Optional" or "Union", _) => Term.Either(arguments),
            ("Annotated" or "ClassVar" or "Final" or "Mapped" or "Awaitable", [var first, ..]) => first,
            ("Type" or "type", [{ Kind: TermKind.Instance } instance]) => instance.Parts[0],
            ("tuple" or "Tuple", _) when !isRepeated => Term.Of(TermKind.Collection, arguments),
            (var map, [.., var last]) when Maps.Contains(map) => Term.Of(TermKind.Many, last),
            (var list, [var first, ..]) when Lists.Contains(list) => Term.Of(TermKind.Many, first),
            _ => Named(name),
        };

    /// <summary>A forward reference: names, unions of them, and one level of brackets.</summary>
    private static Term Quoted(string text) =>
        text.Split('[', 2) is [var outer, [.. var inner, ']']] && !outer.Contains('|')
        ? Generic(outer, [.. inner.Split(',').Select(Union)], isRepeated: false)
        : Union(text);

    private static Term Union(string text) =>
        Term.Either([.. text.Split('|', StringSplitOptions.TrimEntries).Select(Named)]);

    private static Term Named(string dotted) =>
        dotted is "" or "None" or "object" || dotted.Length > 200
            || !dotted.All(c => char.IsLetterOrDigit(c) || c is '_' or '.')
            ? Term.Unknown
            : dotted.Split('.') is [var first, .. var rest] && first != ""
                ? rest.Aggregate(new Term(TermKind.Name, first, []), (owner, name) => owner.Member(name))
                    .Wrap(TermKind.Instance)
                : Term.Unknown;
}
