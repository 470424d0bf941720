using System.Text.Json.Nodes;
using LatticeSql.CodeGraph.Answers;

namespace LatticeSql;

/// <summary>What a change can affect. Guesses are shown among the direct callers, and are not followed.</summary>
public sealed class CodeImpact : CodeAnswer
{
    internal CodeImpact()
    {
    }

    /// <summary>For a diff, the symbols in which lines have changed. Otherwise null.</summary>
    public IReadOnlyList<CodeSymbol>? Changed { get; internal init; }

    /// <summary>For a diff, the ids of the symbols that are gone.</summary>
    public IReadOnlyList<string> Removed { get; internal init; } = [];

    /// <summary>What calls the changed code.</summary>
    public IReadOnlyList<CodeLink> Direct { get; internal init; } = [];

    /// <summary>What calls that, the nearest first.</summary>
    public IReadOnlyList<CodeSymbol> Transitive { get; internal init; } = [];

    /// <summary>The flows that reach it.</summary>
    public IReadOnlyList<string> Flows { get; internal init; } = [];

    /// <summary>The tests that reach it.</summary>
    public IReadOnlyList<CodeSymbol> Tests { get; internal init; } = [];

    /// <inheritdoc/>
    public override JsonNode ToJson() => new JsonObject
    {
        ["changed"] = Array(Changed ?? [], symbol => symbol.ToJson()),
        ["removed"] = Array(Removed),
        ["directCallers"] = Array(Direct, link => link.ToJson()),
        ["transitiveCallers"] = Array(Transitive, symbol => symbol.ToJson()),
        ["flows"] = Array(Flows),
        ["tests"] = Array(Tests, symbol => symbol.ToJson()),
    };

    internal override void Write(AnswerText text)
    {
        if (Changed is [] && Removed is [])
        {
            text.Line("No source has changed since the last commit.");
            return;
        }

        text.Section("Changed:", (Changed ?? []).Select(symbol => $"{symbol}"));
        text.Section("Removed:", Removed);
        text.Section("Direct callers:", Direct.Select(link => $"← {link}"), ifEmpty: "none");
        text.Section("Transitive callers:", Transitive.Except(Tests).Select(symbol => $"← {symbol}"));
        text.Line();
        text.Line($"Affected flows: {string.Join(", ", Flows.DefaultIfEmpty("none"))}");
        text.Section("Affected tests:", Tests.Select(symbol => $"{symbol}"), ifEmpty: Changed is null ? null : "none");
    }
}
