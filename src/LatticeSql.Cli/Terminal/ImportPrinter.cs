namespace LatticeSql.Cli.Terminal;

internal static class ImportPrinter
{
    public static (string Word, ColumnType Type)[] TypeWords { get; } =
    [
        ("text", ColumnType.Text), ("integer", ColumnType.WholeNumber), ("real", ColumnType.Real),
        ("boolean", ColumnType.Flag), ("date", ColumnType.Date), ("datetime", ColumnType.DateTime),
        ("blob", ColumnType.Blob),
    ];

    public static void Print(ImportResult result, bool isDryRun, bool asJson)
    {
        if (asJson)
        {
            PrintJson(result);
        }
        else
        {
            PrintLines(result, isDryRun);
        }

        result.Notes.ToList().ForEach(Out.Warning);
    }

    private static string Word(ColumnType type) => Array.Find(TypeWords, known => known.Type == type).Word;

    private static void PrintLines(ImportResult result, bool isDryRun)
    {
        var (inserted, updated, unchanged) = result.Counts;
        var table = result.IsNewTable ? $"the new table {result.Table}" : result.Table;
        Out.Line(isDryRun
            ? $"DRY RUN — would import {result.Records} rows into {table}"
            : $"Imported {result.Records} rows into {table}: {inserted} new, {updated} updated, {unchanged} unchanged");
        if (isDryRun || result.IsNewTable)
        {
            Out.Line($"  {result.Dialect}");
            result.Columns.ToList().ForEach(column => Out.Line($"  {column.Name}: {Word(column.Type)}"));
        }
    }

    private static void PrintJson(ImportResult result) => Json.Object(json =>
    {
        json.WriteString("table", result.Table);
        json.WriteBoolean("created", result.IsNewTable);
        json.WriteString("dialect", result.Dialect);
        json.WriteNumber("rows", result.Records);
        json.WriteNumber("inserted", result.Counts.Inserted);
        json.WriteNumber("updated", result.Counts.Updated);
        json.WriteNumber("unchanged", result.Counts.Unchanged);
        json.WriteRows("columns", result.Columns.Select(
            column => Row.From(new { header = column.Header, name = column.Name, type = Word(column.Type) })));
        json.WriteStrings("warnings", result.Notes);
    });
}
