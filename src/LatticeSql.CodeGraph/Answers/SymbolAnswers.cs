using System.Text.Json.Nodes;
using LatticeSql.CodeGraph.Answers;
using LatticeSql.CodeGraph.Indexing;

namespace LatticeSql;

/// <summary>A symbol's callers, or its callees.</summary>
public sealed class LinkList : CodeAnswer
{
    private readonly bool _areCallers;

    internal LinkList(List<CodeLink> links, bool areCallers) => (Links, _areCallers) = (links, areCallers);

    /// <summary>By file and line, with the guesses last.</summary>
    public IReadOnlyList<CodeLink> Links { get; }

    internal List<string> Lines => [.. Links.Select(link => $"{(_areCallers ? '←' : '→')} {link}")];

    /// <inheritdoc/>
    public override JsonNode ToJson() => Array(Links, link => link.ToJson());

    internal override void Write(AnswerText text) =>
        text.List(Lines, ifEmpty: _areCallers ? "No callers." : "No callees.");
}

/// <summary>A symbol and what is next to it.</summary>
public sealed class SymbolContext : CodeAnswer
{
    internal SymbolContext(CodeSymbol symbol, List<string> flows, LinkList callers, LinkList callees) =>
        (Symbol, Flows, Callers, Callees) = (symbol, flows, callers, callees);

    /// <summary>The symbol.</summary>
    public CodeSymbol Symbol { get; }

    /// <summary>The flows that start at it or reach it.</summary>
    public IReadOnlyList<string> Flows { get; }

    /// <summary>What calls it.</summary>
    public LinkList Callers { get; }

    /// <summary>What it calls.</summary>
    public LinkList Callees { get; }

    /// <inheritdoc/>
    public override JsonNode ToJson()
    {
        var json = Symbol.ToJson();
        (json["signature"], json["flows"]) = (Symbol.Signature, Array(Flows));
        (json["callers"], json["callees"]) = (Callers.ToJson(), Callees.ToJson());
        (json["boundaries"], json["emits"], json["handles"]) =
            (Array(Symbol.Boundaries), Array(Symbol.Emits), Array(Symbol.Handles));
        return json;
    }

    internal override void Write(AnswerText text)
    {
        var own = Symbol.Tagged(TagKinds.Flow);
        text.Line($"{Symbol}");
        Field("signature", Symbol.Signature == "" ? [] : [Symbol.Signature]);
        Field("flows", [.. Flows.Select(flow => own.Contains(flow) ? flow : $"{flow} (derived)")]);
        text.Section("callers:", Callers.Lines, "  ");
        text.Section("callees:", Callees.Lines, "  ");
        text.List(Symbol.Boundaries.Count + Symbol.Emits.Count + Symbol.Handles.Count > 0 ? [""] : []);
        Field("boundary", Symbol.Boundaries);
        Field("emits", Symbol.Emits);
        Field("handles", Symbol.Handles);

        void Field(string name, IReadOnlyList<string> values) =>
            text.List(values.Count == 0 ? [] : [$"  {name}: {string.Join(", ", values)}"]);
    }
}

/// <summary>A symbol's lines, with its decorators.</summary>
public sealed class SymbolSource : CodeAnswer
{
    private readonly int _lastLine;

    internal SymbolSource(CodeSymbol symbol, int lastLine, string code) =>
        (Symbol, _lastLine, Code) = (symbol, lastLine, code);

    /// <summary>The symbol.</summary>
    public CodeSymbol Symbol { get; }

    /// <summary>With line feeds. Definitions of one name, such as a getter and its setter, follow each other.</summary>
    public string Code { get; }

    /// <inheritdoc/>
    public override JsonNode ToJson()
    {
        var json = Symbol.ToJson();
        (json["firstLine"], json["lastLine"], json["code"]) = (Symbol.FirstLine, _lastLine, Code);
        return json;
    }

    internal override void Write(AnswerText text)
    {
        text.Line($"{Symbol.File}:{Symbol.FirstLine}-{_lastLine}");
        text.List(Code.Split('\n'));
    }
}
