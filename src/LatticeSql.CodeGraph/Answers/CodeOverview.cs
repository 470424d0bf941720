using System.Text.Json.Nodes;
using LatticeSql.CodeGraph.Answers;

namespace LatticeSql;

/// <summary>A way into the program.</summary>
/// <param name="Flow">Its flow tag, or null if it has none yet.</param>
/// <param name="Symbol">What runs.</param>
/// <param name="Route">
/// As in <c>POST /api/checkout</c> or <c>TASK</c>, or null if only the tag says that it is one.
/// </param>
public sealed record EntryPoint(string? Flow, CodeSymbol Symbol, string? Route);

/// <summary>A system outside the code, and the functions that are tagged to reach it.</summary>
public sealed record CodeBoundary(string Name, IReadOnlyList<CodeSymbol> Functions);

/// <summary>An event, and the functions that are tagged to emit and to handle it.</summary>
public sealed record CodeEvent(string Name, IReadOnlyList<CodeSymbol> Emitters, IReadOnlyList<CodeSymbol> Handlers);

/// <summary>The project at a glance.</summary>
public sealed class CodeOverview : CodeAnswer
{
    private const int NameWidth = 20;

    internal CodeOverview(List<EntryPoint> flows, List<CodeBoundary> boundaries, List<CodeEvent> events) =>
        (Flows, Boundaries, Events) = (flows, boundaries, events);

    /// <summary>The tagged ones first, by name.</summary>
    public IReadOnlyList<EntryPoint> Flows { get; }

    /// <summary>By name.</summary>
    public IReadOnlyList<CodeBoundary> Boundaries { get; }

    /// <summary>By name.</summary>
    public IReadOnlyList<CodeEvent> Events { get; }

    /// <summary>The answer with its flows alone.</summary>
    internal CodeAnswer OnlyFlows() => new Part(FlowLines(), "No flows or entry points.", () => Array(Flows, ToJson));

    /// <summary>The answer with its boundaries alone, and each of their functions.</summary>
    internal CodeAnswer OnlyBoundaries() => new Part(
        Boundaries.SelectMany(boundary => boundary.Functions.Select(function => Row(boundary.Name, $"{function}"))),
        "No boundaries are tagged.",
        () => Array(Boundaries, ToJson));

    /// <summary>The answer with its events alone, and where each function is.</summary>
    internal CodeAnswer OnlyEvents() =>
        new Part(EventLines(symbol => $"{symbol}"), "No events are tagged.", () => Array(Events, ToJson));

    /// <inheritdoc/>
    public override JsonNode ToJson() => new JsonObject
    {
        ["flows"] = Array(Flows, ToJson),
        ["boundaries"] = Array(Boundaries, ToJson),
        ["events"] = Array(Events, ToJson),
    };

    internal override void Write(AnswerText text)
    {
        text.Section("Flows:", FlowLines(), ifEmpty: "none");
        text.Section("Boundaries:", Boundaries.Select(Summary), ifEmpty: "none");
        text.Section("Events:", EventLines(symbol => symbol.Title), ifEmpty: "none");
    }

    private static string Row(string name, string rest) => $"{name,-NameWidth} → {rest}";

    private static string Summary(CodeBoundary boundary) => Row(
        boundary.Name,
        $"{AnswerText.Count(boundary.Functions.Count, "function")} across " +
        AnswerText.Count(boundary.Functions.DistinctBy(function => function.File).Count(), "file"));

    private static JsonObject ToJson(EntryPoint entry) =>
        new() { ["name"] = entry.Flow, ["route"] = entry.Route, ["entry"] = entry.Symbol.ToJson() };

    private static JsonObject ToJson(CodeBoundary boundary) =>
        new() { ["name"] = boundary.Name, ["functions"] = Array(boundary.Functions, symbol => symbol.ToJson()) };

    private static JsonObject ToJson(CodeEvent happening) => new()
    {
        ["name"] = happening.Name,
        ["emitters"] = Array(happening.Emitters, symbol => symbol.ToJson()),
        ["handlers"] = Array(happening.Handlers, symbol => symbol.ToJson()),
    };

    private IEnumerable<string> FlowLines() => Flows.Select(entry => Row(
        entry.Flow ?? entry.Symbol.Title,
        $"{entry.Route ?? entry.Symbol.Title} ({entry.Symbol.Place}){(entry.Flow is null ? " (untagged)" : "")}"));

    private IEnumerable<string> EventLines(Func<CodeSymbol, string> show)
    {
        return Events.Select(
            each => Row(each.Name, $"emitted by {Names(each.Emitters)}, handled by {Names(each.Handlers)}"));

        string Names(IReadOnlyList<CodeSymbol> symbols) =>
            symbols.Count == 0 ? "nothing" : string.Join(", ", symbols.Select(show));
    }

    private sealed class Part(IEnumerable<string> lines, string ifEmpty, Func<JsonNode> json) : CodeAnswer
    {
        public override JsonNode ToJson() => json();

        internal override void Write(AnswerText text) => text.List([.. lines], ifEmpty: ifEmpty);
    }
}
