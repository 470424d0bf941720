using LatticeSql.CodeGraph.Analysis;
using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Parsing;

namespace LatticeSql.CodeGraph.TypeScript;

/// <summary>TypeScript's classes and interfaces.</summary>
internal sealed class TypeScriptClasses(OutlineBuilder builder, TypeScriptStatements statements)
{
    public static bool HasMethods(Node type) => type.Has("method_signature");

    public Term Class(Node node, string name, Node whole)
    {
        var heritage = node.Find("class_heritage");
        List<Term> bases = [statements.Expressions.Of(heritage.Find("extends_clause")["value"]), .. Types(
            heritage.Find("implements_clause"))];
        var decorators =
            (whole.Kind == "export_statement" ? whole.ToList() : []).Concat(node.ToList()).Where(IsDecorator).ToList();
        var heading = new Heading(
            SymbolKinds.Class, whole.Start..node.End, node["name"].Or(node), $"class {name} {heritage.Text}");
        var scope = builder.Enter(ScopeKind.Class, name, heading);
        scope.Bases.AddRange(bases.Where(term => !term.IsEmpty));
        var members = node["body"].ToList();
        var constructor =
            members.Exists(member => member.Kind == "method_definition" && member["name"].Text == "constructor")
            ? builder.SymbolIn("constructor")
            : scope.Symbol;
        List<Node> above = [];
        foreach (var member in members)
        {
            above.AddRange(IsDecorator(member) ? [member] : member.ToList().Where(IsDecorator));
            if (!IsDecorator(member))
            {
                Member(member, above, constructor);
                above.Clear();
            }
        }

        var defined = builder.Leave();
        Decorate(decorators, defined);
        return defined;
    }

    public Term Interface(Node node, string name, Node whole)
    {
        var heading = new Heading(SymbolKinds.Interface, whole.Start..node.End, node["name"], $"interface {name}");
        builder.Enter(ScopeKind.Class, name, heading, Traits.Abstract).Bases.AddRange(
            Types(node.Find("extends_type_clause")));
        foreach (var member in node["body"].Or(node["value"]).ToList().Where(member => member["name"].Exists))
        {
            var function = member.Kind == "method_signature" ? member : member["type"].Find("function_type");
            builder.Bind(TypeScriptExpressions.Unquoted(member["name"]), function.Exists
                ? statements.Functions.Method(function, member, member.Start)
                : TypeScriptTypes.Of(member["type"], builder.Shadows));
        }

        return builder.Leave();
    }

    private static bool IsDecorator(Node node) => node.Kind == "decorator";

    private IEnumerable<Term> Types(Node clause) =>
        clause.ToList().Select(type => TypeScriptTypes.Of(type, builder.Shadows))
        .Where(type => type.Kind == TermKind.Instance).Select(type => type.Parts[0]);

    private void Member(Node member, List<Node> decorators, long constructor)
    {
        var name = TypeScriptExpressions.Unquoted(member["name"]);
        var function = member.Kind is "method_definition" or "abstract_method_signature" ? member
            : TypeScriptExpressions.IsFunction(member["value"]) ? member["value"]
            : default;
        if (function.Exists && name != "")
        {
            var method = statements.Functions.Method(
                function, member, decorators is [var first, ..] ? first.Start : member.Start);
            var isAccessor =
                method.Scope!.Is(Traits.Getter | Traits.Setter) && builder.Scope.Variables.ContainsKey(name);
            builder.Bind(name, isAccessor ? Term.Either(builder.Read(name), method) : method);
            Decorate(decorators, method);
        }
        else if (member.Kind is "public_field_definition" or "class_static_block")
        {
            Initialize(member, name, constructor);
        }
    }

    /// <summary>A field's value is worked out with a <c>this</c>, as part of the constructor.</summary>
    private void Initialize(Node member, string name, long constructor)
    {
        var (type, declared) = (builder.Scope, TypeScriptTypes.Of(member["type"], builder.Shadows));
        var isStatic = member.Has("static");
        var scope = builder.Enter(
            ScopeKind.Function, $"<field {name}>", null, isStatic ? Traits.Receiver | Traits.OnClass : Traits.Receiver);
        scope.Symbol = isStatic ? type.Symbol : constructor;
        builder.Bind(
            "this",
            builder.AddParameter("this", isStatic ? Term.Defined(type) : Term.Defined(type).Wrap(TermKind.Instance)));
        statements.RunAll(member["body"]);
        builder.BindField(
            type, name, Term.Either(declared, statements.Expressions.Of(member["value"], name == "" ? null : name)));
        builder.Leave();
    }

    private void Decorate(List<Node> decorators, Term defined) => decorators.ForEach(decorator =>
        builder.Call(
            decorator, [statements.Expressions.Of(decorator.First), defined], TermKind.Decorate, defined.Scope));
}
