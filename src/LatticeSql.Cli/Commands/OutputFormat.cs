using System.CommandLine;

namespace LatticeSql.Cli.Commands;

internal enum OutputFormat
{
    Text,
    Json,
    Markdown,
    Mermaid,
}

internal static class OutputFormats
{
    /// <summary>The format that a flag or <c>--json</c> asks for, or null.</summary>
    public static T? FormatOf<T>(
        this ParseResult parsed, Option<string> option, params (string Word, T Value)[] choices)
        where T : struct
    {
        var (format, json) = (parsed.Choice(option, choices), Array.Find(choices, one => one.Word == "json").Value);
        return !parsed.GetValue(Flags.Json) ? format
            : format is null || format.Equals(json) ? json
            : throw new LatticeException("--json means --format json. Give only one format.");
    }
}
