using LatticeSql.Import.Reading;

namespace LatticeSql.Import.Loading;

/// <summary>Makes a new database from sheets or files, with a table for each.</summary>
internal sealed class Workspace(Lattice db, CancellationToken cancellationToken)
{
    public List<string> Notes { get; } = [];

    /// <summary>The tables that a file or a folder has, by name.</summary>
    public static List<(string Table, Input Input)> TablesIn(string from, ImportOptions options)
    {
        // Editors keep lock files beside what they have open.
        var files = Directory.Exists(from)
            ? Directory.GetFiles(from).Where(path => Formats.ByName(path) is not null)
                .Where(path => new FileInfo(path).Length > 0)
                .Where(path => Path.GetFileName(path) is not (['.' or '~', ..] or "lattice.config.yml"))
                .Order(StringComparer.Ordinal).ToList()
            : [from];
        List<(string Table, Input Input)> tables = [];
        foreach (var input in files.Select(path => new Input(path, path, options, new LatticeOptions())))
        {
            if (Formats.Of(input) == ImportFormat.Xlsx)
            {
                var sheets = SheetFile.SheetsOf(input, withHidden: false);
                sheets.ForEach(sheet => Add(
                    sheets is ["Sheet1"] ? Path.GetFileNameWithoutExtension(input.Path) : sheet,
                    input with { Options = options with { Sheet = sheet } }));
            }
            else
            {
                Add(Path.GetFileNameWithoutExtension(input.Path), input);
            }
        }

        return tables.Count > 0
            ? tables
            : throw new LatticeException($"{from} has no CSV, JSON, YAML or xlsx data. Check the path.");

        void Add(string name, Input input)
        {
            var table = Names.Tidy(name) is { Length: > 0 } tidy ? tidy : "table";
            tables.Add(tables.Find(other => Names.Among([other.Table], table)).Input is { } rival
                ? throw input.Error($"It would be the table '{table}', and so would {rival.Name}. Rename one.")
                : (table, input));
        }
    }

    public async Task LoadAsync(List<(string Table, Input Input)> tables)
    {
        foreach (var (table, input) in tables)
        {
            var import = await FileImport.SurveyAsync(db, input, table, cancellationToken);
            var columns = import.Layout.Columns.ConvertAll(column => column.Name);
            var others = tables.Select(other => other.Table).Where(other => other != table).ToList();
            var (result, key) = await LoadWithKeyAsync(import, [.. KeyGuesser.Propose(table, columns, others)]);
            var keyed = key.Length == 0 ? "no key" : $"the key {string.Join(" and ", key)}";
            Notes.Add($"{table}: {result.Records} rows from {Path.GetFileName(input.Path)}, with {keyed}.");
            Notes.AddRange(result.Notes.Select(note => $"{table}: {note}"));
        }
    }

    // Every write and render would take a column of that name for the key.
    private void RenameId(FileImport import, string[] refused)
    {
        var columns = import.Layout.Columns;
        if (refused is [var only] && only.Equals("id", StringComparison.OrdinalIgnoreCase))
        {
            var at = columns.FindIndex(column => column.Name == only);
            columns[at] = columns[at] with { Name = $"{only}_in_file" };
            Notes.Add($"{import.Table}: that column is now called {columns[at].Name}.");
        }
    }

    private async Task<(ImportResult Result, string[] Key)> LoadWithKeyAsync(FileImport import, List<string[]> keys)
    {
        foreach (var key in keys.DistinctBy(key => string.Join('\0', key)))
        {
            try
            {
                return (await import.LoadAsync(key), key);
            }
            catch (KeyException)
            {
                Notes.Add($"{import.Table}: {string.Join(" and ", key)} is no key, as it repeats or is empty.");
                RenameId(import, key);
            }
        }

        return (await import.LoadAsync([]), []);
    }
}
