using LatticeSql.CodeGraph.Answers;
using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Storage;

namespace LatticeSql.CodeGraph.Queries;

/// <summary>What coding agents are told.</summary>
internal static class Instructions
{
    private const int MostListed = 200;

    public static string Populate(LintReport report, GraphReader graph)
    {
        var (text, landscape) =
            (new AnswerText(MostListed, "Run this again when these are done."), new Landscape(graph));
        text.Section(
            "## Where tags are missing",
            Places(isMissing: true),
            ifEmpty: "None was found by the frameworks and packages that are known.");
        text.Section("## Tags to correct", Places(isMissing: false));
        text.Section(
            "## Names in use",
            TagKinds.All.Where(kind => landscape.Names(kind).Any())
                .Select(kind => $"- {kind}: {string.Join(", ", landscape.Names(kind))}"));
        return $"""
            # Tag this project for Lattice

            Add comments only, and change no code. A tag stands in the comment directly above a function, with no blank
            line between. Names are lower-case words joined by hyphens or dots; several are separated by commas.

            - `@lattice:flow <name>` where a piece of business starts: a route, a command, a job.
            - `@lattice:boundary <system>` on the function that itself calls an outside system, such as `postgres`.
            - `@lattice:emits <event>` on the function that publishes a message, and `@lattice:handles <event>` on each
              that consumes it. Spell the event the same on both.

            Tag nothing in between: the call graph derives that. Commands, scheduled jobs and events are not in the
            list below, so look for those yourself. When you are done, run `lattice graph build && lattice graph lint`,
            and correct what it finds.

            {text}
            """;

        IEnumerable<string> Places(bool isMissing) =>
            report.Findings.Where(found => found.Kind == "missing" == isMissing)
            .Select(found => $"- {found.File}:{found.Line}: {found.Message}");
    }

    public static string Guidance(string command) => $"""
        ## Finding your way in the code

        This project has a call graph, which answers in a few hundred tokens what would take reading whole files. It
        updates itself. Ask it before you search for a definition or for its uses:

        - `{command} overview`: the flows, the outside systems and the events.
        - `{command} flow NAME`: all that a flow, a route or a function calls.
        - `{command} context SYMBOL`: its signature, callers and callees.
        - `{command} code SYMBOL`: its source alone.
        - `{command} impact SYMBOL` before a change, and `{command} impact --diff` after it for the tests to run.

        A line marked `(guess)` may be wrong, and calls through reflection are not in the graph. Text and other files
        are still a job for Grep and Glob. After changing `@lattice:` tags, run `{command} lint`.
        """;
}
