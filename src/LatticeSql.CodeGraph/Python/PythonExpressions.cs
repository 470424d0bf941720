using LatticeSql.CodeGraph.Analysis;
using LatticeSql.CodeGraph.Parsing;

namespace LatticeSql.CodeGraph.Python;

/// <summary>Python's expressions and assignments as terms.</summary>
internal sealed class PythonExpressions(OutlineBuilder builder, PythonStatements statements)
{
    /// <summary>A name that is bound in a module whose <c>__all__</c> is more than its literal.</summary>
    public const string ExtendedAll = "__all__+";

    private readonly Dictionary<(Scope, string), bool> _shared = [];

    public Term Of(Node node) => node.Exists && builder.Descend(node) ? builder.Ascend(Lower(node)) : Term.Unknown;

    public Term ElementOf(Node iterable)
    {
        var value = Of(iterable);
        builder.CallSpecial(builder.CallSpecial(value, "__iter__"), "__next__");
        return value.Wrap(TermKind.Element);
    }

    /// <summary>Notes a <c>global</c> or a <c>nonlocal</c>.</summary>
    public void Share(string name, bool isGlobal) => _shared[(builder.Scope, name)] = isGlobal;

    public void Bind(string name, Term value)
    {
        if (_shared.Count > 0 && _shared.TryGetValue((builder.Scope, name), out var isGlobal))
        {
            builder.BindOuter(name, value, isGlobal);
        }
        else
        {
            builder.Bind(name, value);
        }
    }

    public void Assign(Node target, Term value, bool declares = false)
    {
        switch (target.Kind)
        {
            case "identifier":
                if (declares)
                {
                    builder.Shadows.Declare(target.Text);
                }

                Bind(target.Text, value);
                break;
            case "attribute":
                AssignMember(Of(target["object"]), target["attribute"].Text, value);
                break;
            case "subscript":
                var (owner, key) = (Of(target["value"]), Of(target["subscript"]));
                builder.CallSpecial(owner, "__setitem__");
                builder.Store(builder.ReadItem(owner, key), value);
                if (owner.Kind == TermKind.Name && key.Kind == TermKind.Text && !value.IsEmpty)
                {
                    builder.Replace(target["value"].Text, owner, Term.Keyed(key.Text, value));
                }

                break;
            case "pattern_list" or "tuple_pattern" or "list_pattern" or "tuple" or "list" when builder.Descend(target):
                Unpack(target.ToList(), value, declares);
                builder.Ascend(value);
                break;
        }
    }

    /// <summary>A text of digits gets a quote, since as a key it is not that number.</summary>
    private static Term Text(Node literal) => literal.Find("string_content") switch
    {
        var content when content.End - content.Start > OutlineBuilder.LongestLiteral => Term.Plain,
        { Text: var text } => Term.Literal(int.TryParse(text, out _) ? "'" + text : text),
    };

    private Term Lower(Node node)
    {
        switch (node.Kind)
        {
            case "identifier":
                return builder.Read(node.Text);
            case "attribute":
                return builder.ReadMember(Of(node["object"]), node["attribute"].Text);
            case "call":
                return Call(node);
            case "subscript":
                var (owner, key) = (Of(node["value"]), node["subscript"]);
                builder.CallSpecial(owner, "__getitem__");
                return key.Kind == "slice" ? Slice(owner, key) : builder.ReadItem(owner, Of(key));
            case "assignment":
                var value = PythonTypes.Alias(node["right"])
                    ?? Term.FirstKnown(Of(node["right"]), PythonTypes.Of(node["type"]));
                Assign(node["left"], value);
                return value;
            case "augmented_assignment":
                var (old, more) = (Of(node["left"]), Of(node["right"]));
                Assign(
                    node["left"].Kind == "identifier" ? node["left"] : default,
                    Term.Of(TermKind.Either, old, more, Term.Plain));
                return Term.Unknown;
            case "named_expression":
                var named = Of(node["value"]);
                Assign(node["name"], named);
                return named;
            case "string" when !node.Has("interpolation"):
                return Text(node);
            case "integer":
            case "unary_operator" when node.First.Kind == "integer":
                return OutlineBuilder.Literal(node.Text);
            case "lambda":
                return statements.Lambda(node);
            case "list" or "tuple" or "set" or "dictionary" or "expression_list":
                return Term.Of(TermKind.Collection, Children(node));
            case "pair":
                var (name, item) = (Of(node["key"]), Of(node["value"]));
                return name.Kind == TermKind.Text ? Term.Keyed(name.Text, item) : Term.Keyed(Heap.AnyKey, item);
            case "keyword_argument":
                return Term.Keyed(node["name"].Text, Of(node["value"]));
            case "list_splat" or "dictionary_splat":
                return Term.Of(TermKind.Spread, Of(node.First));
            case "list_comprehension" or "set_comprehension" or "dictionary_comprehension" or "generator_expression":
                return Comprehension(node);
            case "parenthesized_expression" or "await":
                return Of(node.First);
            case "boolean_operator":
                return Term.Either(Children(node));
            case "conditional_expression":
                return Children(node) is [var chosen, _, var otherwise] ? Term.Either(chosen, otherwise) : Term.Unknown;
            case "yield":
                builder.Yield(node.Has("from") ? ElementOf(node.First) : Of(node.First));
                return Term.Unknown;
            case "block":
                statements.Run(node);
                return Term.Unknown;
        }

        foreach (var child in node)
        {
            Of(child);
        }

        return node.Kind is "string" or "concatenated_string" or "float" or "comparison_operator" or "not_operator"
            ? Term.Plain
            : Term.Unknown;
    }

    private Term[] Children(Node node, Term? first = null)
    {
        List<Term> terms = first is null ? [] : [first];
        foreach (var child in node)
        {
            terms.Add(Of(child));
        }

        return [.. terms];
    }

    private Term Call(Node node)
    {
        var (function, arguments) = (node["function"], node["arguments"]);
        var callee =
            function.Kind == "attribute" ? Of(function["object"]).Member(function["attribute"].Text) : Of(function);
        if (callee is { Kind: TermKind.Name, Text: "super" } && Method(builder.Scope) is { } method)
        {
            return new Term(TermKind.Super, "", [builder.Read(method.Parameters[0])]) { Scope = method.Parent };
        }

        var parts = arguments.Kind == "argument_list" ? Children(arguments, callee) : [callee, Of(arguments)];
        if (callee is { Kind: TermKind.Member, Parts: [{ Kind: TermKind.Name } owner] })
        {
            Update(owner, callee.Text, parts, function["object"].Text);
        }
        else if (callee is { Kind: TermKind.Name, Text: "getattr" } && parts is [_, var holder, var name, ..])
        {
            builder.ReadItem(holder, name);
        }
        else if (callee is { Kind: TermKind.Name, Text: "len" or "str" or "repr" or "next" or "iter" }
            && parts is [_, var subject, ..])
        {
            builder.CallSpecial(subject, $"__{callee.Text}__");
        }

        return builder.Call(node, parts);
    }

    private void Update(Term owner, string method, Term[] parts, string name)
    {
        if (name == "__all__")
        {
            builder.Bind(ExtendedAll, Term.Unknown);
        }
        else if (method is "update" or "extend" && parts is [_, { Kind: TermKind.Collection, Parts: var items }])
        {
            builder.Replace(name, owner, items);
        }
    }

    private static Scope? Method(Scope? scope) =>
        scope is null || scope.Is(Traits.Receiver) ? scope : Method(scope.Parent);

    private Term Slice(Term owner, Node slice)
    {
        var bounds = slice.Text.Split(':', StringSplitOptions.TrimEntries);
        Children(slice);
        if (bounds is [var from, var to] && byte.TryParse(from == "" ? "0" : from, out var start) && byte.TryParse(
            to, out var end))
        {
            return Term.Of(
                TermKind.Collection, [.. Enumerable.Range(start, Math.Clamp(end - start, 0, 8)).Select(owner.Item)]);
        }

        return owner;
    }

    private Term Comprehension(Node node)
    {
        builder.Shadows.Enter(builder.Number("for"));
        foreach (var clause in node.ToList().Skip(1))
        {
            Assign(
                clause["left"],
                clause.Kind == "for_in_clause" ? ElementOf(clause["right"]) : Of(clause),
                declares: true);
        }

        var element = Of(node["body"]);
        builder.Shadows.Leave();
        return Term.Of(TermKind.Many, element);
    }

    private void AssignMember(Term owner, string name, Term value)
    {
        if (Method(builder.Scope) is { } method && owner.Kind == TermKind.Name && owner.Text == method.Parameters[0])
        {
            builder.BindField(method.Parent!, name, value);
        }

        builder.Store(owner.Member(name), value);
    }

    private void Unpack(List<Node> targets, Term value, bool declares)
    {
        var star = targets.FindIndex(target => target.Kind is "list_splat_pattern" or "list_splat");
        var isLiteral = value.Kind == TermKind.Collection && value.Parts.Length >= targets.Count - 1
            && !Array.Exists(value.Parts, part => part.Kind is TermKind.Spread or TermKind.Keyed);
        for (var i = 0; i < targets.Count; i++)
        {
            var (after, isRest) = (targets.Count - 1 - i, i == star);
            var place = star >= 0 && i > star ? -1 - after : i;
            var part = (isRest, isLiteral) switch
            {
                (true, true) => Term.Of(TermKind.Collection, value.Parts[i..^after]),
                (true, false) => value.Wrap(TermKind.Element).Wrap(TermKind.Many),
                (false, true) => value.Parts.ElementAtOrDefault(place < 0 ? value.Parts.Length + place : place),
                _ => value.Item(place),
            };
            Assign(isRest ? targets[i].First : targets[i], part ?? Term.Unknown, declares);
        }
    }
}
