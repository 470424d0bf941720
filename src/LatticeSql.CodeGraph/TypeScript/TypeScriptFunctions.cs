using LatticeSql.CodeGraph.Analysis;
using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Parsing;

namespace LatticeSql.CodeGraph.TypeScript;

/// <summary>TypeScript's functions. One with no name is part of the symbol around it, unless it is a way in.</summary>
internal sealed class TypeScriptFunctions(OutlineBuilder builder, TypeScriptStatements statements)
{
    /// <summary>The method of a class whose <c>this</c> a scope has, or null.</summary>
    public static Scope? MethodAround(Scope? scope) => scope switch
    {
        not { Kind: ScopeKind.Function } => null,
        _ when scope.Is(Traits.Receiver) => scope.Parent!.Kind == ScopeKind.Class ? scope : null,
        _ => MethodAround(scope.Parent),
    };

    /// <summary>
    /// Whether a call is taken to give back its first argument in other clothes, as <c>memo</c> does.
    /// </summary>
    public bool IsWrapped(Node first, Term callee) => TypeScriptExpressions.IsFunction(first)
        && (callee.Kind == TermKind.Name || callee is { Kind: TermKind.Member, Parts: [{ Text: "React" }] })
        && (builder.Scope.Kind != ScopeKind.Function || callee.Text == "useCallback");

    public Term Named(Node node, string name, Node whole) =>
        Define(node, name, HeadingOf(node, name, SymbolKinds.Function, whole.Start), Traits.None, Term.Unknown);

    public Term Expression(Node node, string? name, Func<int, Term>? given = null)
    {
        var own = node["name"].Text;
        var isAssigned = name is not null && !(name == "default" && own != "");
        name = isAssigned ? name : own == "" ? null : own;
        var start = isAssigned && IsOnLineOfStatement(node) ? statements.Current.Start : node.Start;
        var heading = name is null ? null : HeadingOf(node, name, SymbolKinds.Function, start);
        return Define(node, name ?? builder.Number("function"), heading, Traits.None, Term.Unknown, given);
    }

    public Term OfObject(Node node, string name, string? owner)
    {
        var self =
            owner is null or "default" || owner.Contains('.') ? Term.Unknown : new Term(TermKind.Name, owner, []);
        return Define(node, name, HeadingOf(node, name, SymbolKinds.Method, node.Start), Accessor(node), self);
    }

    /// <param name="node">The function, or its signature.</param>
    /// <param name="member">What declares it, with the name and the modifiers.</param>
    /// <param name="start">Where its decorators start.</param>
    public Term Method(Node node, Node member, int start)
    {
        var (type, name) = (Term.Defined(builder.Scope), TypeScriptExpressions.Unquoted(member["name"]));
        var traits = Accessor(member) | Traits.Receiver | (member.Has("static") ? Traits.OnClass : Traits.None)
            | (node["body"].Exists ? Traits.None : Traits.Abstract)
            | (name == "constructor" ? Traits.Constructor : Traits.None);
        var heading = HeadingOf(node, name, SymbolKinds.Method, start) with { Name = member["name"] };
        return Define(node, name, heading, traits, member.Has("static") ? type : type.Wrap(TermKind.Instance));
    }

    /// <summary>A function among a call's arguments.</summary>
    public Term Callback(Node node, Term callee, List<Node> arguments, int place, string? assignedTo)
    {
        var isLast = place == arguments.Count - 1 && !node["name"].Exists;
        var route =
            arguments[0].Kind is "string" or "template_string" ? TypeScriptExpressions.Unquoted(arguments[0]) : null;
        route = callee.Kind == TermKind.Member
            ? route ?? TypeScriptEntries.RouteBefore(callee.Parts[0])?.Argument(0)?.Text
            : null;
        var isRoute = route is ['/' or '*', ..] && (Routers.IsVerb(callee.Text) || callee.Text == "all");
        if (isLast && (isRoute || (assignedTo is null && IsUnderTag(node))))
        {
            var name = isRoute ? $"<{callee.Text.ToUpperInvariant()} {route}>" : builder.Number("callback");
            var start =
                IsOnLineOfStatement(node) || isRoute && arguments.Count > 1 ? statements.Current.Start : node.Start;
            return Define(node, name, HeadingOf(node, name, SymbolKinds.Function, start), Traits.None, Term.Unknown);
        }

        var element = callee.Kind != TermKind.Member ? Term.Unknown : callee.Text switch
        {
            "map" or "forEach" or "filter" or "find" or "findIndex" or "findLast" or "some" or "every" or "flatMap"
                or "sort" =>
                callee.Parts[0].Wrap(TermKind.Element),
            "then" => callee.Parts[0],
            _ => Term.Unknown,
        };
        return Expression(node, place == 0 && IsWrapped(node, callee) ? assignedTo : null, Given);

        Term Given(int parameter) => Term.FirstKnown(
            Term.Of(TermKind.Expected, callee, Term.Place(place), Term.Place(parameter)),
            place + parameter == 0 ? element : Term.Unknown);
    }

    private static Traits Accessor(Node member) =>
        member.Has("get") ? Traits.Getter : member.Has("set") ? Traits.Setter : Traits.None;

    private static Heading HeadingOf(Node node, string name, string kind, int start)
    {
        var parameters = node["parameter"].Exists ? $"({node["parameter"].Text})" : node["parameters"].Text;
        var signature =
            $"{(name.StartsWith('<') ? "" : name)}{node["type_parameters"].Text}{parameters}{node["return_type"].Text}";
        return new Heading(kind, start..node.End, node["name"].Or(node), signature);
    }

    private bool IsOnLineOfStatement(Node node) =>
        builder.Source.LineAt(statements.Current.Start) == builder.Source.LineAt(node.Start);

    private bool IsUnderTag(Node node)
    {
        var line = builder.Source.LineAt(node.Start);
        while (IsOnLineOfStatement(node) && builder.Source.Lines(--line, line).TrimStart() is ['/' or '*', ..] comment)
        {
            if (comment.Contains(TagReader.Mark, StringComparison.Ordinal))
            {
                return true;
            }
        }

        return false;
    }

    private Term Define(
        Node node, string name, Heading? heading, Traits traits, Term self, Func<int, Term>? given = null)
    {
        traits |= node.Kind == "arrow_function" ? Traits.None : Traits.Receiver;
        var scope = builder.Enter(ScopeKind.Function, name == "" ? "<unnamed>" : name, heading, traits);
        if (scope.Is(Traits.Receiver))
        {
            builder.Bind("this", builder.AddParameter("this", self));
        }

        if (node.Kind is "function_expression" or "generator_function")
        {
            statements.Patterns.Assign(node["name"], Term.Defined(scope), declares: true);
        }

        foreach (var parameter in node["type_parameters"])
        {
            builder.Bind(
                parameter["name"].Text,
                Term.Of(TermKind.Alias, TypeScriptTypes.Of(parameter["constraint"], builder.Shadows)));
        }

        var parameters = node["parameter"].Exists ? [node["parameter"]] : node["parameters"].ToList();
        foreach (var (place, parameter) in parameters.Index())
        {
            AddParameter(parameter, given?.Invoke(place).Wrap(TermKind.Outer) ?? Term.Unknown);
        }

        if (node["body"].Kind == "statement_block")
        {
            statements.RunAll(node["body"]);
        }
        else
        {
            builder.Return(statements.Expressions.Of(node["body"]));
        }

        return builder.Leave(TypeScriptTypes.Of(node["return_type"], builder.Shadows));
    }

    private void AddParameter(Node parameter, Term likely)
    {
        var (pattern, type) =
            (parameter["pattern"].Or(parameter), TypeScriptTypes.Of(parameter["type"], builder.Shadows));
        if (pattern.Kind == "this")
        {
            builder.Bind("this", Term.FirstKnown(builder.Read("this"), type));
            return;
        }

        var usual = Term.FirstKnown(Term.Either(type, statements.Expressions.Of(parameter["value"])), likely);
        var value = builder.AddParameter(
            pattern.Kind == "identifier" ? pattern.Text : "", usual, pattern.Kind != "rest_pattern");
        statements.Patterns.Assign(pattern, value, declares: true);
        if ((parameter.Has("accessibility_modifier") || parameter.Has("readonly")) && builder.Scope.Is(
            Traits.Constructor))
        {
            builder.BindField(builder.Scope.Parent!, pattern.Text, value);
        }
    }
}
