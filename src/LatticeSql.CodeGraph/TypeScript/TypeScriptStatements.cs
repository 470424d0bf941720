using LatticeSql.CodeGraph.Analysis;
using LatticeSql.CodeGraph.Parsing;
using static LatticeSql.CodeGraph.TypeScript.TypeScriptLanguage;

namespace LatticeSql.CodeGraph.TypeScript;

/// <summary>TypeScript's statements, as bindings in the order in which they run.</summary>
internal sealed class TypeScriptStatements
{
    private readonly OutlineBuilder _builder;

    public TypeScriptStatements(OutlineBuilder builder)
    {
        _builder = builder;
        (Expressions, Functions) = (new TypeScriptExpressions(builder, this), new TypeScriptFunctions(builder, this));
        (Patterns, Classes) = (new TypeScriptPatterns(builder, this), new TypeScriptClasses(builder, this));
    }

    public TypeScriptExpressions Expressions { get; }

    public TypeScriptPatterns Patterns { get; }

    public TypeScriptFunctions Functions { get; }

    public TypeScriptClasses Classes { get; }

    /// <summary>
    /// The statement that is being read, with its <c>export</c>. A function in it starts where it does.
    /// </summary>
    public Node Current { get; private set; }

    public void RunAll(Node block)
    {
        var outer = Current;
        foreach (var statement in block)
        {
            Run(Current = statement);
        }

        Current = outer;
    }

    private void Run(Node node)
    {
        if (node.Exists && _builder.Descend(node))
        {
            Lower(node);
            _builder.Ascend(Term.Unknown);
        }
    }

    private void Lower(Node node)
    {
        switch (node.Kind)
        {
            case "statement_block" or "switch_body" or "catch_clause":
                InBlock(node, isLoop: false, () => RunAll(node));
                break;
            case "expression_statement" or "else_clause" or "finally_clause" or "labeled_statement"
                or "ambient_declaration"
                or "switch_statement" or "ERROR":
                node.ToList().ForEach(Run);
                break;
            case "switch_case" or "switch_default":
                _builder.Timeline.Enter();
                RunAll(node);
                _builder.Timeline.Leave();
                break;
            case "try_statement":
                node.ToList().ForEach(part => RunOneOf(part));
                break;
            case "if_statement":
                Expressions.Of(node["condition"]);
                RunOneOf(node["consequence"], node["alternative"]);
                break;
            case "for_statement" or "while_statement" or "do_statement":
                InBlock(node, isLoop: true, () => node.ToList().ForEach(Run));
                break;
            case "for_in_statement":
                var each = Expressions.Of(node["right"]).Wrap(TermKind.Element);
                InBlock(node, isLoop: true, () =>
                {
                    Patterns.Assign(node["left"], node.Has("of") ? each : Term.Plain, declares: node["kind"].Exists);
                    Run(node["body"]);
                });
                break;
            case "return_statement":
                _builder.Return(Expressions.Of(node.First));
                break;
            case "import_statement":
                Import(node);
                break;
            case "export_statement":
                Exports(node);
                break;
            default:
                if (Declare(node, node) is null)
                {
                    Expressions.Of(node);
                }

                break;
        }
    }

    /// <summary>Returns the names that a declaration binds, or null if the node is none.</summary>
    private List<string>? Declare(Node node, Node whole)
    {
        var name = node["name"].Text;
        switch (node.Kind)
        {
            case "lexical_declaration" or "variable_declaration":
                return [.. node.ToList().SelectMany(
                    declarator => Patterns.Declare(declarator, node.Kind == "variable_declaration"))];
            case "function_declaration" or "generator_function_declaration" when name != "":
                _builder.Bind(name, Functions.Named(node, name, whole));
                return [name];
            case "class_declaration" or "abstract_class_declaration" when name != "":
                _builder.Bind(name, Classes.Class(node, name, whole));
                return [name];
            case "interface_declaration" when name != "":
                _builder.BindField(_builder.Scope, name, Classes.Interface(node, name, whole));
                return [name];
            case "type_alias_declaration" when name != "":
                var type = node["value"].Kind == "object_type" && TypeScriptClasses.HasMethods(node["value"])
                    ? Classes.Interface(node, name, whole)
                    : Term.Of(TermKind.Alias, TypeScriptTypes.Of(node["value"], _builder.Shadows));
                _builder.BindField(_builder.Scope, name, type);
                return [name];
            case "internal_module" or "module" when node["name"].Kind == "identifier":
                _builder.Enter(ScopeKind.Namespace, name, heading: null);
                RunAll(node["body"]);
                var space = _builder.Leave();
                _builder.BindField(_builder.Scope, name, space);
                return [name];
            case "function_signature" or "enum_declaration":
                return [];
            default:
                return null;
        }
    }

    private void InBlock(Node node, bool isLoop, Action run)
    {
        _builder.Shadows.Enter(_builder.Number("block"));
        if (isLoop)
        {
            _builder.Timeline.Enter(isLoop);
        }

        Patterns.Assign(node["parameter"], Term.Unknown, declares: true);
        run();
        _ = isLoop ? _builder.Timeline.Leave() : null;
        _builder.Shadows.Leave();
    }

    private void RunOneOf(params List<Node> branches) => _builder.Timeline.OneOf(branches, Run);

    private void Import(Node node)
    {
        var required = node.Find("import_require_clause");
        var module = Term.Import(TypeScriptExpressions.Unquoted(node["source"].Or(required["source"])));
        Patterns.Assign(required.First, module, declares: true);
        foreach (var part in node.Find("import_clause"))
        {
            Patterns.Assign(part.Kind == "identifier" ? part : default, module.Member("default"), declares: true);
            Patterns.Assign(part.Kind == "namespace_import" ? part.First : default, module, declares: true);
            foreach (var item in part.Kind == "named_imports" ? part : default)
            {
                Patterns.Assign(
                    item["alias"].Or(item["name"]), module.Member(TypeScriptExpressions.Unquoted(item["name"])), true);
            }
        }
    }

    private void Exports(Node node)
    {
        var module = node["source"].Exists ? Term.Import(TypeScriptExpressions.Unquoted(node["source"])) : null;
        var declaration =
            node["declaration"].Kind == "ambient_declaration" ? node["declaration"].First : node["declaration"];
        if (declaration.Exists)
        {
            (Declare(declaration, node) ?? [])
                .ForEach(name => Offer(node.Has("default") ? "default" : name, Late(name)));
        }
        else if (node.Find("export_clause") is { Exists: true } clause)
        {
            foreach (var item in clause)
            {
                var name = TypeScriptExpressions.Unquoted(item["name"]);
                Offer(
                    TypeScriptExpressions.Unquoted(item["alias"].Or(item["name"])), module?.Member(name) ?? Late(name));
            }
        }
        else if (module is not null && node.Find("namespace_export").First is { Exists: true } alias)
        {
            Offer(alias.Text, module);
        }
        else if (module is not null)
        {
            _builder.Scope.Bases.Add(module);
        }
        else
        {
            var value = Expressions.Of(node["value"].Or(node.First), name: "default");
            _builder.BindField(_builder.Scope, node.Has("default") ? Export + "default" : WholeExport, value);
        }

        // An export is what its name comes to be, wherever in the file that is.
        static Term Late(string name) => new(TermKind.Name, name, []);
    }

    private void Offer(string name, Term value)
    {
        if (_builder.Scope.Kind == ScopeKind.Module)
        {
            _builder.BindField(_builder.Scope, Export + name, value);
        }
    }
}
