namespace LatticeSql.Import.Reading;

internal static class Formats
{
    /// <summary>The format that a name's ending stands for, or null.</summary>
    public static ImportFormat? ByName(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".csv" or ".tsv" or ".tab" => ImportFormat.Csv,
        ".json" => ImportFormat.Json,
        ".jsonl" or ".ndjson" => ImportFormat.JsonLines,
        ".yaml" or ".yml" => ImportFormat.Yaml,
        ".xlsx" or ".xlsm" or ".xls" => ImportFormat.Xlsx,
        _ => null,
    };

    public static ImportFormat Of(Input input) => input.Options.Format ?? Guess(input);

    /// <summary>A workbook is one whatever it is called. Text goes by its name, or else by how it starts.</summary>
    private static ImportFormat Guess(Input input)
    {
        var start = new byte[256];
        using (var file = input.Open())
        {
            start = start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        }

        if (start is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            return ImportFormat.Xlsx;
        }

        var text = string.Concat(start.Where(unit => unit is > 0 and < 0x80).Select(unit => (char)unit)).TrimStart();
        return ByName(input.Path) ?? text switch
        {
            ['{', ..] => ImportFormat.Json,
            ['[', .. var rest] when rest.TrimStart() is ['{' or ']', ..] => ImportFormat.Json,
            ['-', ' ' or '\r' or '\n', ..] or ['-', '-', '-', ..] => ImportFormat.Yaml,
            _ => ImportFormat.Csv,
        };
    }
}
