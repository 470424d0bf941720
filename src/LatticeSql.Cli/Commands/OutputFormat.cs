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
    public static OutputFormat? FormatOf(
        this ParseResult parsed, Option<string> option, params (string Word, OutputFormat Value)[] choices) =>
        (parsed.Choice(option, choices), parsed.GetValue(Flags.Json)) switch
        {
            (null or OutputFormat.Json, true) => OutputFormat.Json,
            (_, true) => throw new LatticeException("--json means --format json. Give only one format."),
            var (format, _) => format,
        };
}
