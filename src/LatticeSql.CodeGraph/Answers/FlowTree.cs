using System.Text.Json.Nodes;
using LatticeSql.CodeGraph.Answers;

namespace LatticeSql;

/// <summary>A symbol in a flow, with what it calls.</summary>
public sealed class FlowStep
{
    internal FlowStep(CodeLink link, FlowStep? caller) =>
        (Link, Caller, Depth) = (link, caller, caller?.Depth + 1 ?? 0);

    /// <summary>The symbol, and how its caller reaches it.</summary>
    public CodeLink Link { get; }

    /// <summary>The step above, or null for an entry point.</summary>
    public FlowStep? Caller { get; }

    /// <summary>By file and line. Empty if the step is a repeat.</summary>
    public IReadOnlyList<FlowStep> Callees => Children;

    /// <summary>Whether it calls itself, or a step above it.</summary>
    public bool IsRecursive { get; internal set; }

    /// <summary>Whether what it calls is shown at another step.</summary>
    public bool IsRepeat { get; internal set; }

    internal int Depth { get; }

    internal List<FlowStep> Children { get; } = [];
}

/// <summary>What a flow calls. Each symbol's callees are shown once, as near to an entry point as it comes.</summary>
public sealed class FlowTree : CodeAnswer
{
    private readonly string _ifEmpty;

    internal FlowTree(List<FlowStep> steps, string ifEmpty) => (Steps, _ifEmpty) = (steps, ifEmpty);

    /// <summary>Level by level, the entry points first.</summary>
    public IReadOnlyList<FlowStep> Steps { get; }

    /// <summary>A Mermaid flowchart of the first steps.</summary>
    /// <inheritdoc cref="CodeAnswer.ToText" path="/param"/>
    public string ToMermaid(int limit = int.MaxValue, string remedy = "")
    {
        var (text, numbers) = (new AnswerText(limit, remedy), new Dictionary<long, int>());
        text.Line("flowchart TD");
        foreach (var step in Steps.Take(limit))
        {
            var (symbol, via) = step.Link;
            if (numbers.TryAdd(symbol.Key, numbers.Count))
            {
                var label = string.Concat(
                    $"{symbol.Title}{Marks(symbol)}".Select(c => "\"<>#&`".Contains(c) ? $"#{(int)c};" : $"{c}"));
                text.Line($"  n{numbers[symbol.Key]}[\"{label}\"]");
            }

            if (step.Caller is { } caller)
            {
                text.Line($"  n{numbers[caller.Link.Symbol.Key]} {(via == CodeLink.Call ? "-->" : $"-. {via} .->")} " +
                    $"n{numbers[symbol.Key]}");
            }
        }

        text.More(Steps.Count - limit, "  %% ");
        return text.ToString();
    }

    /// <summary>The steps in the order of the text, each with its depth.</summary>
    public override JsonNode ToJson() => Array(DepthFirst(Steps.Count), step =>
    {
        var (json, symbol) = (step.Link.ToJson(), step.Link.Symbol);
        (json["depth"], json["caller"]) = (step.Depth, step.Caller?.Link.Symbol.Id);
        (json["boundaries"], json["emits"]) = (Array(symbol.Boundaries), Array(symbol.Emits));
        (json["isRecursive"], json["isRepeat"]) = (step.IsRecursive, step.IsRepeat);
        return json;
    });

    internal override void Write(AnswerText text)
    {
        foreach (var step in DepthFirst(text.Limit))
        {
            var (symbol, via) = step.Link;
            var how = via is CodeLink.Call or "event" ? "" : $" ({via})";
            var note = step.IsRepeat ? " (shown elsewhere)" : step.IsRecursive ? " (recursive)" : "";
            text.Line(
                $"{new string(' ', 2 * step.Depth)}{(step.Depth > 0 ? "→ " : "")}{symbol}{Marks(symbol)}{how}{note}");
        }

        text.List(Steps.Count == 0 ? [_ifEmpty] : []);
        text.More(Steps.Count - text.Limit);
    }

    private static string Marks(CodeSymbol symbol) =>
        (symbol.Boundaries is [_, ..] systems ? $" [{string.Join(", ", systems)}]" : "") +
        (symbol.Emits is [_, ..] events ? $" emits {string.Join(", ", events)}" : "");

    /// <summary>A cut keeps the upper levels whole.</summary>
    private IEnumerable<FlowStep> DepthFirst(int limit)
    {
        var shown = Steps.Take(limit).ToHashSet();
        var left = new Stack<FlowStep>(Steps.Take(limit).Where(step => step.Depth == 0).Reverse());
        while (left.TryPop(out var step))
        {
            yield return step;
            step.Callees.Where(shown.Contains).Reverse().ToList().ForEach(left.Push);
        }
    }
}
