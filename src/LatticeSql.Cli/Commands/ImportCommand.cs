using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

internal static class ImportCommand
{
    private static readonly Argument<string> File =
        new("file") { Description = "CSV, TSV, JSON, JSON Lines, YAML or xlsx. With -, standard input." };

    private static readonly Option<string> Table = Flags.Text("--table", "table", "Default: the file's name");
    private static readonly Option<string[]> Key = Flags.Many("--key", "columns", "Update the rows that these match.");
    private static readonly Option<bool> DryRun = Flags.Switch("--dry-run", "Show what was found, and write nothing.");
    private static readonly Option<string> Sheet = Flags.Text("--sheet", "name", "A workbook's sheet.");
    private static readonly Option<string[]> Columns = Flags.Many("--columns", "names", "In place of the headers.");
    private static readonly Option<string[]> Skip = Flags.Many("--skip", "columns", "Leave these out.");
    private static readonly Option<bool> AddColumns = Flags.Switch("--add-columns", "Add those that the table lacks.");

    private static readonly Option<string[]> Type =
        Flags.Many("--type", "column=type", "text, integer, real, boolean, date, datetime or blob.");

    public static Command Create()
    {
        var command = new Command("import", "Load a file into a table, which is made if need be.")
        {
            File, Flags.Config, Flags.Json, Table, Key, DryRun, Sheet, Columns, Skip, AddColumns, Type,
        };
        command.SetAction(ImportAsync);
        return command.WithDialectFlags();
    }

    private static async Task ImportAsync(ParseResult parsed, CancellationToken cancellationToken)
    {
        using var progress = ProgressBar.OnTerminal();
        var (file, options) = (parsed.Positional(File)!, OptionsOf(parsed) with { Progress = progress });
        var table = parsed.GetValue(Table) ?? (file != "-" && Path.GetFileNameWithoutExtension(file) is [_, ..] name
            ? name
            : throw new LatticeException("Name the table with --table."));
        await using var db = await parsed.OpenAsync(readOnly: options.DryRun, cancellationToken);
        var result = file is "-" or "/dev/stdin"
            ? await db.ImportStreamAsync(Console.OpenStandardInput(), table, options, cancellationToken)
            : await db.ImportAsync(file, table, options, cancellationToken);
        ImportPrinter.Print(result, options.DryRun, parsed.GetValue(Flags.Json));
    }

    private static ImportOptions OptionsOf(ParseResult parsed) => parsed.Dialect() with
    {
        Key = List(parsed, Key),
        DryRun = parsed.GetValue(DryRun),
        Sheet = parsed.GetValue(Sheet),
        Columns = List(parsed, Columns),
        Skip = List(parsed, Skip),
        AddColumns = parsed.GetValue(AddColumns),
        Types = List(parsed, Type).Select(TypeOf).Reverse().DistinctBy(type => type.Key).ToDictionary(),
    };

    private static List<string> List(ParseResult parsed, Option<string[]> option) =>
        [.. (parsed.GetValue(option) ?? []).SelectMany(names => names.Split(',', StringSplitOptions.TrimEntries))];

    private static KeyValuePair<string, ColumnType> TypeOf(string text) => text.LastIndexOf('=') is > 0 and var at
        ? new(text[..at], Flags.Choose("--type", text[(at + 1)..], ImportPrinter.TypeWords))
        : throw new LatticeException($"--type takes a column and a type, such as zip=text, not '{text}'.");
}
