using LatticeSql.CodeGraph.Analysis;
using LatticeSql.CodeGraph.Parsing;

namespace LatticeSql.CodeGraph.TypeScript;

/// <summary>TypeScript's expressions as terms.</summary>
internal sealed class TypeScriptExpressions(OutlineBuilder builder, TypeScriptStatements statements)
{
    public static string Unquoted(Node node) =>
        node.Kind is "string" or "template_string" && node.Text is [_, .. var inner, _] ? inner : node.Text;

    public static bool IsFunction(Node node) =>
        node.Kind is "arrow_function" or "function_expression" or "generator_function";

    /// <param name="node">The expression.</param>
    /// <param name="name">What it is assigned to, which a function or a class in it is then called.</param>
    public Term Of(Node node, string? name = null) =>
        node.Exists && builder.Descend(node) ? builder.Ascend(Lower(node, name)) : Term.Unknown;

    private Term Lower(Node node, string? name)
    {
        switch (node.Kind)
        {
            case "identifier" or "this":
                return builder.Read(node.Text);
            case "super":
                return TypeScriptFunctions.MethodAround(builder.Scope) is { } method
                    ? new Term(TermKind.Super, "", [builder.Read("this")]) { Scope = method.Parent }
                    : Term.Unknown;
            case "member_expression":
                return builder.ReadMember(Of(node["object"]), node["property"].Text);
            case "subscript_expression":
                return builder.ReadItem(Of(node["object"]), Of(node["index"]));
            case "call_expression":
                return Call(node, name);
            case "new_expression":
                return New(node);
            case "arrow_function" or "function_expression" or "generator_function":
                return statements.Functions.Expression(node, name);
            case "class":
                return statements.Classes.Class(
                    node, node["name"].Exists ? node["name"].Text : name ?? builder.Number("class"), node);
            case "object":
                return Term.Of(TermKind.Collection, [.. node.ToList().Select(member => Property(member, name))]);
            case "array":
                return Term.Of(TermKind.Collection, [.. node.ToList().Select(item => Of(item))]);
            case "spread_element":
                return Term.Of(TermKind.Spread, Of(node.First));
            case "string" or "number":
            case "template_string" when !node.Has("template_substitution"):
                return OutlineBuilder.Literal(Unquoted(node));
            case "assignment_expression":
                var value = Of(node["right"], NameOf(node["left"]));
                statements.Patterns.Assign(node["left"], value, declares: false);
                return value;
            case "augmented_assignment_expression":
                var either = Term.Of(
                    TermKind.Either, Of(node["left"]), Of(node["right"]), IsChoice(node) ? Term.Unknown : Term.Plain);
                statements.Patterns.Assign(node["left"], either, declares: false);
                return either;
            case "binary_expression" when IsChoice(node):
                return Term.Either(Of(node["left"]), Of(node["right"], name));
            case "ternary_expression":
                Of(node["condition"]);
                return Term.Either(Of(node["consequence"]), Of(node["alternative"]));
            case "parenthesized_expression" or "await_expression" or "non_null_expression" or "satisfies_expression"
                or "jsx_expression" or "instantiation_expression":
                return Of(node.First, name);
            case "as_expression":
                var cast = Of(node.First, name);
                return Term.FirstKnown(TypeScriptTypes.Of(node.ToList().ElementAtOrDefault(1), builder.Shadows), cast);
            case "yield_expression":
                builder.Yield(node.Has("*") ? Of(node.First).Wrap(TermKind.Element) : Of(node.First));
                return Term.Unknown;
            case "jsx_opening_element" or "jsx_self_closing_element":
                return Element(node);
            case "jsx_closing_element" or "type_arguments" or "type_annotation":
                return Term.Unknown;
            case "statement_block":
                statements.RunAll(node);
                return Term.Unknown;
        }

        var last = Term.Unknown;
        foreach (var child in node)
        {
            last = Of(child);
        }

        return node.Kind is "sequence_expression" or "type_assertion" ? last
            : node.Kind is "template_string" or "regex" or "binary_expression" or "unary_expression" ? Term.Plain
            : Term.Unknown;
    }

    private static bool IsChoice(Node node) => node["operator"].Kind.TrimEnd('=') is "||" or "??" or "&&";

    /// <summary>As in <c>exports.run</c>, <c>this.run</c> or <c>Cart.prototype.total</c>.</summary>
    private static string? NameOf(Node target) => target.Kind switch
    {
        "identifier" => target.Text,
        "member_expression" when target.End - target.Start > 100 => target["property"].Text,
        "member_expression" => (target["object"].Text, target["property"].Text) switch
        {
            ("module", "exports") => "default",
            ("exports" or "module.exports" or "this", var own) => own,
            var (owner, own) => owner.All(c => char.IsLetterOrDigit(c) || c is '.' or '_' or '$')
                ? $"{owner.Replace(".prototype", "")}.{own}"
                : own,
        },
        _ => null,
    } is [_, ..] name ? name : null;

    private Term Property(Node member, string? owner)
    {
        var keyNode = member["key"].Or(member["name"]).Or(member);
        var key = keyNode.Kind == "computed_property_name" || member.Kind == "spread_element"
            ? Heap.AnyKey
            : Unquoted(keyNode);
        var name = key == "" ? null : owner is null or "default" ? key : $"{owner}.{key}";
        return member.Kind switch
        {
            "pair" => Term.Keyed(key, Of(member["value"], name)),
            "method_definition" =>
                Term.Keyed(key, statements.Functions.OfObject(member, name ?? builder.Number("method"), owner)),
            "shorthand_property_identifier" => Term.Keyed(key, builder.Read(key)),
            _ => Of(member),
        };
    }

    private Term Call(Node node, string? name)
    {
        var (function, list) = (node["function"], node["arguments"]);
        var arguments = list.Kind == "arguments" ? list.ToList() : [list];
        if (function.Kind is "import" or "identifier" && function.Text is "import" or "require"
            && arguments is [{ Kind: "string" } path])
        {
            return Term.Import(Unquoted(path));
        }

        var callee = function.Kind switch
        {
            "member_expression" => Of(function["object"]).Member(function["property"].Text),
            "super" => Of(function).Member("constructor"),
            _ => Of(function),
        };
        var parts = Arguments(callee, arguments, name);
        if (callee is { Kind: TermKind.Member, Text: "bind" })
        {
            return Term.FirstKnown(builder.Call(node, [callee, .. parts], TermKind.Implicit), callee.Parts[0]);
        }

        var isForwarded = callee is { Kind: TermKind.Member, Text: "call" or "apply" };
        var call = builder.Call(node, isForwarded ? [Term.FirstKnown(callee, callee.Parts[0])] : [callee, .. parts]);

        return name is not null && arguments is [var first, ..] && statements.Functions.IsWrapped(first, callee)
            ? Term.FirstKnown(call, parts[0])
            : call;
    }

    private Term[] Arguments(Term callee, List<Node> arguments, string? name) =>
    [
        .. arguments.Select((argument, place) => IsFunction(argument)
            ? statements.Functions.Callback(argument, callee, arguments, place, name)
            : Of(argument)),
    ];

    private Term New(Node node)
    {
        var type = node["constructor"];
        var callee = Of(type);
        var made = builder.Call(node, [callee, .. Arguments(callee, node["arguments"].ToList(), name: null)]);
        return type.Kind != "identifier" || type.Text is not ("Map" or "Set" or "WeakMap" or "Array") ? made
            : node["type_arguments"].ToList() is [.., var element]
                ? Term.Of(
                    TermKind.Either,
                    Term.Of(TermKind.Many, TypeScriptTypes.Of(element, builder.Shadows)),
                    Term.Of(TermKind.Collection))
            : Term.Of(TermKind.Collection);
    }

    /// <summary>A component is called with its attributes. An element of the page is handed their values.</summary>
    private Term Element(Node node)
    {
        var attributes = node.ToList().Where(child => child.Kind is "jsx_attribute" or "jsx_expression")
            .Select(child => child.ToList() is [var key, var value] ? Term.Keyed(key.Text, Of(value)) : Of(child))
            .ToArray();
        var name = node["name"];
        if (name.Kind == "member_expression" || name.Text is [>= 'A' and <= 'Z', ..])
        {
            builder.Call(node, [Of(name), Term.Of(TermKind.Collection, attributes)]);
        }
        else if (Array.Exists(attributes, attribute => attribute.Text is ['o', 'n', ..]))
        {
            builder.Call(node, [Term.Plain, .. attributes]);
        }

        return Term.Unknown;
    }
}
