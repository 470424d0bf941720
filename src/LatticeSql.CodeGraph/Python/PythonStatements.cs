using LatticeSql.CodeGraph.Analysis;
using LatticeSql.CodeGraph.Parsing;

namespace LatticeSql.CodeGraph.Python;

/// <summary>Python's statements, as bindings in the order in which they run.</summary>
internal sealed class PythonStatements
{
    private readonly OutlineBuilder _builder;
    private readonly PythonExpressions _expressions;
    private readonly PythonDefinitions _definitions;

    public PythonStatements(OutlineBuilder builder)
    {
        (_builder, _expressions) = (builder, new PythonExpressions(builder, this));
        _definitions = new PythonDefinitions(builder, _expressions, this);
    }

    public Term Lambda(Node node) => _definitions.Lambda(node);

    public void Run(Node node)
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
            case "module" or "block" or "else_clause" or "finally_clause" or "with_statement" or "with_clause"
                or "elif_clause" or "case_clause" or "except_clause" or "except_group_clause" or "ERROR":
                RunChildren(node);
                break;
            case "function_definition" or "class_definition" or "decorated_definition":
                _definitions.Define(node);
                break;
            case "import_statement" or "import_from_statement":
                Import(node);
                break;
            case "return_statement":
                _builder.Return(_expressions.Of(node.First));
                break;
            case "raise_statement":
                Raise(node);
                break;
            case "global_statement" or "nonlocal_statement":
                node.ToList().ForEach(name => _expressions.Share(name.Text, isGlobal: node.Kind == "global_statement"));
                break;
            case "if_statement":
                _expressions.Of(node["condition"]);
                RunOneOf([.. node.ToList().Skip(1)]);
                break;
            case "match_statement":
                _expressions.Of(node["subject"]);
                RunOneOf(node["body"].ToList());
                break;
            case "try_statement":
                node.ToList().ForEach(part => RunOneOf([part]));
                break;
            case "for_statement" or "while_statement":
                Loop(node);
                break;
            case "with_item":
                With(node["value"], isAsync: false);
                break;
            case "as_pattern":
                _expressions.Assign(node["alias"].First, PythonTypes.Of(node.First));
                break;
            case "case_pattern" or "future_import_statement":
                break;
            default:
                _expressions.Of(node);
                break;
        }
    }

    private void RunChildren(Node node)
    {
        foreach (var child in node)
        {
            if (child.Kind == "with_clause")
            {
                child.ToList().ForEach(item => With(item["value"], node.Has("async")));
            }
            else
            {
                Run(child);
            }
        }
    }

    private void RunOneOf(List<Node> branches) => _builder.Timeline.OneOf(branches, Run);

    private void Loop(Node node)
    {
        var element = _expressions.ElementOf(node["right"]);
        _builder.Timeline.Enter(isLoop: true);
        _expressions.Of(node["condition"]);
        _expressions.Assign(node["left"], element);
        Run(node["body"]);
        _builder.Timeline.Leave();
        RunOneOf([node["alternative"]]);
    }

    private void With(Node item, bool isAsync)
    {
        var manager = _expressions.Of(item.Kind == "as_pattern" ? item.First : item);
        var entered = _builder.CallSpecial(manager, isAsync ? "__aenter__" : "__enter__");
        _builder.CallSpecial(manager, isAsync ? "__aexit__" : "__exit__");

        // A generator under contextmanager gives what it yields.
        var value = Term.FirstKnown(entered, Term.Of(TermKind.Yielded, manager));
        _expressions.Assign(item.Kind == "as_pattern" ? item["alias"].First : default, value);
    }

    private void Raise(Node node)
    {
        var raised = _expressions.Of(node.First);
        _expressions.Of(node["cause"]);
        if (raised.Kind is TermKind.Name or TermKind.Member)
        {
            _builder.Call(node, [raised], TermKind.Implicit);
        }
    }

    private void Import(Node node)
    {
        var from = node["module_name"] is { Exists: true } module ? Term.Import(Dotted(module)) : null;
        foreach (var item in node)
        {
            var (name, alias) = (Dotted(item["name"].Or(item)), item["alias"]);
            if (item.Kind == "wildcard_import" && from is not null)
            {
                _builder.Outline.Module.Bases.AddRange(_builder.Scope.Kind == ScopeKind.Module ? [from] : []);
            }
            else if (item.Field == "name")
            {
                var bound = alias.Exists ? alias.Text : name.Split('.')[0];
                _expressions.Bind(bound, from?.Member(name) ?? Term.Import(alias.Exists ? name : bound));
            }
        }
    }

    private static string Dotted(Node name) => string.Concat(name.Text.Where(c => !char.IsWhiteSpace(c) && c != '\\'));
}
