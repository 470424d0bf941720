using System.Text.Json.Nodes;
using LatticeSql.CodeGraph.Answers;

namespace LatticeSql;

/// <summary>Something that is wrong with the tags, or a call that could not be resolved.</summary>
/// <param name="Kind">
/// <c>missing</c>, <c>invalid</c>, <c>typo</c>, <c>orphan</c>, <c>stale</c> or <c>unresolved</c>.
/// </param>
/// <param name="File">From the project's folder.</param>
/// <param name="Line">Counted from 1.</param>
/// <param name="Message">The cause and the remedy.</param>
public sealed record LintFinding(string Kind, string File, int Line, string Message)
{
    /// <summary>An invalid tag is an error, and all else a warning.</summary>
    public bool IsError => Kind == "invalid";
}

/// <summary>What the linter has found, outside tests and <c>lint.ignore</c>.</summary>
public sealed class LintReport : CodeAnswer
{
    private readonly bool _listsUnresolved;

    internal LintReport(
        IReadOnlyList<LintFinding> findings,
        IReadOnlyList<LintFinding> unresolved,
        bool isStrict,
        bool listsUnresolved = false) =>
        (Findings, Unresolved, IsStrict, _listsUnresolved) = (findings, unresolved, isStrict, listsUnresolved);

    /// <summary>By file and line.</summary>
    public IReadOnlyList<LintFinding> Findings { get; }

    /// <summary>The calls of which it is not known what they call, by file and line.</summary>
    public IReadOnlyList<LintFinding> Unresolved { get; }

    /// <summary>Whether warnings count as errors.</summary>
    public bool IsStrict { get; }

    /// <summary>How many findings count as errors.</summary>
    public int Errors => Findings.Count(finding => IsStrict || finding.IsError);

    /// <summary>The same report under other settings.</summary>
    /// <param name="isStrict">Whether warnings count as errors.</param>
    /// <param name="listsUnresolved">Whether its text and its JSON list the unresolved calls.</param>
    internal LintReport With(bool isStrict, bool listsUnresolved) =>
        new(Findings, Unresolved, isStrict, listsUnresolved);

    /// <inheritdoc/>
    public override JsonNode ToJson() => new JsonObject
    {
        ["findings"] = Array(Findings, ToJson),
        ["unresolvedCount"] = Unresolved.Count,
        ["unresolved"] = _listsUnresolved ? Array(Unresolved, ToJson) : null,
    };

    internal override void Write(AnswerText text)
    {
        text.List([.. Findings.OrderBy(found => !found.IsError).Select(
            found => $"{found.File}:{found.Line}: {Severity(found)}: {found.Kind}: {found.Message}")]);
        text.List(_listsUnresolved
            ? [.. Unresolved.Select(call => $"{call.File}:{call.Line}: unresolved: {call.Message}")] : []);
        text.Line(
            $"{AnswerText.Count(Errors, "error")}, {AnswerText.Count(Findings.Count - Errors, "warning")}, " +
            AnswerText.Count(Unresolved.Count, "unresolved call"));
    }

    private string Severity(LintFinding finding) => IsStrict || finding.IsError ? "error" : "warning";

    private JsonObject ToJson(LintFinding finding) => new()
    {
        ["kind"] = finding.Kind,
        ["severity"] = finding.Kind == "unresolved" ? "note" : Severity(finding),
        ["file"] = finding.File,
        ["line"] = finding.Line,
        ["message"] = finding.Message,
    };
}
