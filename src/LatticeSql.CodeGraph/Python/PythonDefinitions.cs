using LatticeSql.CodeGraph.Analysis;
using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Parsing;

namespace LatticeSql.CodeGraph.Python;

/// <summary>Python's functions and classes.</summary>
internal sealed class PythonDefinitions(
    OutlineBuilder builder, PythonExpressions expressions, PythonStatements statements)
{
    public void Define(Node whole)
    {
        var node = whole["definition"].Or(whole);
        if (node["name"].Text is not [_, ..] name)
        {
            return;
        }

        var decorators =
            whole.ToList().FindAll(child => child.Kind == "decorator").ConvertAll(decorator => decorator.First);
        var words = decorators.ConvertAll(decorator => decorator["attribute"].Or(decorator).Text);
        if (words.Contains("overload"))
        {
            return;
        }

        // These are understood here, and are no calls worth listing.
        var traits = words.Aggregate(Traits.None, (all, word) => all | TraitsOf(word));
        var applied = decorators.Where((_, i) => TraitsOf(words[i]) == Traits.None && words[i] != "staticmethod")
            .Select(decorator => (Node: decorator, Term: expressions.Of(decorator))).Reverse().ToList();
        var defined = node.Kind == "class_definition"
            ? Class(whole, node, name)
            : Function(whole, node, name, traits, isStatic: words.Contains("staticmethod"));
        var value = defined;
        foreach (var (at, decorator) in applied)
        {
            value = Term.FirstKnown(builder.Call(at, [decorator, value], TermKind.Decorate, defined.Scope), value);
        }

        // A setter joins its property, and a property stays one whatever is around it.
        expressions.Bind(name, traits.HasFlag(Traits.Setter) ? Term.Either(builder.Read(name), defined)
            : traits.HasFlag(Traits.Getter) ? defined
            : value);
    }

    public Term Lambda(Node node)
    {
        var name = builder.Number("lambda");
        var parameters = Parameters(node["parameters"]);
        var heading =
            new Heading(SymbolKinds.Function, node.Start..node.End, node, $"lambda {node["parameters"].Text}");
        builder.Enter(ScopeKind.Function, name, heading);
        parameters.ForEach(Add);
        builder.Return(expressions.Of(node["body"]));
        return builder.Leave();
    }

    private static Traits TraitsOf(string decorator) => decorator switch
    {
        "classmethod" => Traits.OnClass,
        "property" or "cached_property" or "getter" => Traits.Getter,
        "setter" or "deleter" => Traits.Setter,
        "abstractmethod" => Traits.Abstract,
        _ => Traits.None,
    };

    private Term Class(Node whole, Node node, string name)
    {
        var bases = node["superclasses"].ToList().ConvertAll(expressions.Of);
        var heading = new Heading(
            SymbolKinds.Class, whole.Start..node.End, node["name"], $"class {name}{node["superclasses"].Text}");
        builder.Enter(ScopeKind.Class, name, heading).Bases.AddRange(bases.Where(term => !term.IsEmpty));
        statements.Run(node["body"]);
        return builder.Leave();
    }

    private Term Function(Node whole, Node node, string name, Traits traits, bool isStatic)
    {
        var (around, parameters) = (builder.Scope, Parameters(node["parameters"]));
        var isMethod = around.Kind == ScopeKind.Class;
        if (isMethod && !isStatic && parameters is [{ IsPositional: true } first, ..])
        {
            var isOnClass = traits.HasFlag(Traits.OnClass) || name is "__new__" or "__init_subclass__";
            parameters[0] =
                first with { Usual = isOnClass ? Term.Defined(around) : Term.Defined(around).Wrap(TermKind.Instance) };
            traits |= Traits.Receiver | (name == "__init__" ? Traits.Constructor : Traits.None);
        }

        var returns = node["return_type"];
        var signature = $"{name}{node["parameters"].Text}{(returns.Exists ? " -> " : "")}{returns.Text}";
        var kind = isMethod ? SymbolKinds.Method : SymbolKinds.Function;
        builder.Enter(
            ScopeKind.Function, name, new Heading(kind, whole.Start..node.End, node["name"], signature), traits);
        parameters.ForEach(Add);
        foreach (var parameter in node["parameters"])
        {
            var needed =
                PythonTypes.Dependencies(parameter["type"]).Concat(PythonTypes.Dependencies(parameter["value"]));
            if (needed.Select(function => function.Wrap(TermKind.Outer)).ToArray() is [_, ..] functions)
            {
                builder.Call(parameter, [Term.Plain, .. functions]);
            }
        }

        statements.Run(node["body"]);
        return builder.Leave(PythonTypes.Of(returns).Wrap(TermKind.Outer));
    }

    /// <summary>Read before the function's scope is entered, since that is where the default values run.</summary>
    private List<Parameter> Parameters(Node list)
    {
        var (parameters, isPositional) = (new List<Parameter>(), true);
        foreach (var node in list)
        {
            var name = node["name"].Or(node.Kind == "typed_parameter" ? node.First : node);
            var value = PythonTypes.Dependencies(node["value"]).Any() ? Term.Unknown : expressions.Of(node["value"]);
            var usual = Term.Either(PythonTypes.Of(node["type"]), value);
            if (name.Kind == "identifier")
            {
                parameters.Add(new Parameter(name.Text, usual.Wrap(TermKind.Outer), isPositional));
            }
            else if (name.Kind != "positional_separator")
            {
                isPositional = false;
                var many = Term.Of(TermKind.Many, usual.Wrap(TermKind.Outer));
                parameters.AddRange(
                    name.First.Exists ? [new Parameter(name.First.Text, many, IsPositional: false)] : []);
            }
        }

        return parameters;
    }

    private void Add(Parameter parameter)
    {
        builder.Shadows.Declare(parameter.Name);
        builder.Bind(parameter.Name, builder.AddParameter(parameter.Name, parameter.Usual, parameter.IsPositional));
    }

    private sealed record Parameter(string Name, Term Usual, bool IsPositional);
}
