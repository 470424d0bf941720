using LatticeSql.CodeGraph.Analysis;
using LatticeSql.CodeGraph.Parsing;
using static LatticeSql.CodeGraph.TypeScript.TypeScriptLanguage;

namespace LatticeSql.CodeGraph.TypeScript;

/// <summary>What TypeScript declares and assigns to.</summary>
internal sealed class TypeScriptPatterns(OutlineBuilder builder, TypeScriptStatements statements)
{
    private List<string>? _declared;

    /// <summary>Runs a variable's declarator, and returns the names that it binds.</summary>
    public List<string> Declare(Node declarator, bool isHoisted)
    {
        var name = declarator["name"];
        if (name.Kind == "identifier" && !isHoisted)
        {
            // First, since a function in the value may call itself.
            builder.Shadows.Declare(name.Text);
        }

        var value = statements.Expressions.Of(declarator["value"], name.Kind == "identifier" ? name.Text : null);
        value = Term.FirstKnown(value, TypeScriptTypes.Of(declarator["type"], builder.Shadows));
        if (name.Kind == "identifier")
        {
            builder.Bind(name.Text, value);
            return [name.Text];
        }

        var names = _declared = [];
        Assign(name, value, declares: true);
        _declared = null;
        return names;
    }

    public void Assign(Node target, Term value, bool declares)
    {
        if (!target.Exists || !builder.Descend(target))
        {
            return;
        }

        switch (target.Kind)
        {
            case "identifier" or "shorthand_property_identifier_pattern":
                Bind(target.Text, value, declares);
                break;
            case "object_pattern":
                foreach (var part in target)
                {
                    var key = TypeScriptExpressions.Unquoted(part["key"].Or(part["left"]).Or(part));
                    var member = part.Kind == "rest_pattern" || value.IsEmpty ? value : builder.ReadMember(value, key);
                    Assign(part.Kind == "pair_pattern" ? part["value"] : part, member, declares);
                }

                break;
            case "array_pattern":
                var (place, from) = (0, target.Start);
                foreach (var part in target)
                {
                    // A hole is only a comma.
                    (place, from) = (place + builder.Source.Text.AsSpan()[from..part.Start].Count(','), part.End);
                    Assign(part, part.Kind == "rest_pattern" ? value : value.Item(place), declares);
                }

                break;
            case "assignment_pattern" or "object_assignment_pattern":
                Assign(target["left"], Term.Either(value, statements.Expressions.Of(target["right"])), declares);
                break;
            case "rest_pattern" or "parenthesized_expression" or "non_null_expression":
                Assign(target.First, value, declares);
                break;
            case "member_expression":
                AssignMember(target, value);
                break;
            case "subscript_expression":
                var owner = statements.Expressions.Of(target["object"]);
                builder.Store(builder.ReadItem(owner, statements.Expressions.Of(target["index"])), value);
                break;
        }

        builder.Ascend(value);
    }

    private void Bind(string name, Term value, bool declares)
    {
        if (declares)
        {
            builder.Shadows.Declare(name);
            _declared?.Add(name);
        }

        if (declares || builder.Scope.Variables.ContainsKey(builder.Shadows.Resolve(name)))
        {
            builder.Bind(name, value);
        }
        else
        {
            builder.BindOuter(name, value);
        }
    }

    private void AssignMember(Node target, Term value)
    {
        var (owner, name) = (target["object"], target["property"].Text);
        if (owner.Kind == "identifier" && target.Text == "module.exports")
        {
            builder.BindField(builder.Outline.Module, WholeExport, value);
        }
        else if (owner.End - owner.Start <= "module.exports".Length && owner.Text is "exports" or "module.exports")
        {
            builder.BindField(builder.Outline.Module, Export + name, value);
        }
        else
        {
            if (owner.Kind == "this" && TypeScriptFunctions.MethodAround(builder.Scope) is { } method)
            {
                builder.BindField(method.Parent!, name, value);
            }

            builder.Store(statements.Expressions.Of(owner).Member(name), value);
        }
    }
}
