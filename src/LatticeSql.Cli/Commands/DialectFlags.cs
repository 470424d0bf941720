using System.CommandLine;

namespace LatticeSql.Cli.Commands;

/// <summary>The flags that overrule a guess about how a file is written.</summary>
internal static class DialectFlags
{
    private static readonly Option<string> Format =
        Flags.Text("--format", "name", "csv, tsv, json, jsonl, yaml or xlsx.");

    private static readonly Option<string> Encoding = Flags.Text("--encoding", "name", "Such as windows-1251.");
    private static readonly Option<string> Delimiter = Flags.Text("--delimiter", "text", "The separator, or tab.");
    private static readonly Option<bool> NoQuotes = Flags.Switch("--no-quotes", "Quotation marks are plain text.");
    private static readonly Option<string> HeaderRow = Flags.Text("--header-row", "n", "The headers' line, or 0.");
    private static readonly Option<bool> Ragged = Flags.Switch("--ragged", "Take rows of any length.");
    private static readonly Option<string> Decimal = Flags.Text("--decimal", "point|comma", "The decimal sign.");
    private static readonly Option<string> Dates = Flags.Text("--dates", "dmy|mdy", "How to read 03/04/2030.");
    private static readonly Option<string[]> Null = Flags.Many("--null", "text", "A text that means no value.");

    public static Command WithDialectFlags(this Command command)
    {
        Option[] flags = [Format, Encoding, Delimiter, NoQuotes, HeaderRow, Ragged, Decimal, Dates, Null];
        Array.ForEach(flags, command.Add);
        return command;
    }

    public static ImportOptions Dialect(this ParseResult parsed) => new()
    {
        Format = parsed.Choice(
            Format,
            ("csv", ImportFormat.Csv), ("tsv", ImportFormat.Csv), ("json", ImportFormat.Json),
            ("jsonl", ImportFormat.JsonLines), ("yaml", ImportFormat.Yaml), ("xlsx", ImportFormat.Xlsx)),
        Encoding = parsed.GetValue(Encoding),
        Delimiter = (parsed.GetValue(Delimiter), parsed.GetValue(Format)) switch
        {
            ("tab" or @"\t", _) or (null, "tsv") => "\t",
            var (text, _) => text,
        },
        IgnoreQuotes = parsed.GetValue(NoQuotes),
        HeaderRow = parsed.Number(HeaderRow, least: 0),
        AllowRagged = parsed.GetValue(Ragged),
        DecimalSign = parsed.Choice(Decimal, (".", '.'), (",", ','), ("point", '.'), ("comma", ',')),
        Dates = parsed.Choice(Dates, ("dmy", DateOrder.DayFirst), ("mdy", DateOrder.MonthFirst)),
        Nulls = parsed.GetValue(Null) ?? [],
    };
}
