using System.Globalization;
using LatticeSql.Output;
using LatticeSql.Scaffolding.Reading;
using LatticeSql.Schema;

namespace LatticeSql.Scaffolding.Designing;

/// <summary>Decides what each table of a survey becomes: folders, one file, or only a part of other files.</summary>
internal sealed class Designer
{
    private const int ManyFolders = 50_000;

    private readonly Survey _survey;
    private readonly TableGraph _graph;
    private readonly HashSet<SurveyedTable> _withFolders;
    private readonly ColumnChooser _columns;
    private readonly UniqueNames _files = new();
    private readonly List<string> _notes = [];

    public Designer(Survey survey)
    {
        (_survey, _graph) = (survey, new TableGraph(survey));
        _withFolders = [.. survey.Tables.Where(GetsFolders)];
        _columns = new ColumnChooser(_graph, _withFolders);
    }

    public Design Design()
    {
        var roots = new UniqueNames();
        var folders = _survey.Tables.Where(_withFolders.Contains)
            .Select(table => new FolderDesigner(table, _graph, _columns, _notes)
                .Design(roots.Claim(PortablePath.Segment(table.Plural.Replace(' ', '-')), "-")))
            .ToList();
        var entities = _survey.Tables.Select(Entity).ToList();
        return new Design(
            entities.FindAll(entity => entity is not { Hidden: [], Relations: [], File: null }),
            folders,
            [.. Summary(entities), .. _survey.Notes, .. _notes])
        {
            HasGuessedRelations = _survey.Links.Any(link => link.IsGuessed),
        };
    }

    private static string Count(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {(count == 1 ? noun : noun + "s")}");

    // With no links to go by, the rows that have a key and a name are the things that an agent will ask about.
    private bool GetsFolders(SurveyedTable table) => _survey.Links.Count > 0
        ? _graph.To.Contains(table)
        : table is { Info.Kind: TableKind.Table, Key.Count: > 0 } && _graph.Label(table).Count > 0;

    private EntityDesign Entity(SurveyedTable table) => new(
        table.Name,
        [.. table.Columns.Where(_graph.IsHidden).Select(column => column.Name)],
        [
            .. _graph.From[table].Where(link => !link.IsComposite).Select(link => new Relation(
                _graph.Relation(link),
                link.Parent.Name,
                link.Columns[0].Name,
                link.PointsAtKey ? null : link.References[0].Name)),
        ],
        _withFolders.Contains(table) || _graph.IsJunction(table) ? null : File(table));

    private ListDesign? File(SurveyedTable table)
    {
        if (table.Info.Kind == TableKind.Virtual && Indexed(table) is { } indexed)
        {
            _notes.Add($"Skipped '{table.Name}': it looks like a search index of '{indexed.Name}'.");
            return null;
        }

        if (_columns.ForList(table) is not { Count: > 0 } shown)
        {
            _notes.Add($"Skipped '{table.Name}': it has no column to show.");
            return null;
        }

        var path = _files.Claim(FolderDesigner.FileStem(table.Phrase), "_") + ".md";
        return new ListDesign(path, Words.Capitalize(table.Phrase), _columns.Spell(table, shown));
    }

    private SurveyedTable? Indexed(SurveyedTable index) => _survey.Tables.FirstOrDefault(table =>
        table.Info.Kind == TableKind.Table && index.Columns.All(column => table.Find(column.Name) is not null));

    private IEnumerable<string> Summary(List<EntityDesign> entities)
    {
        if (entities.Count == 0)
        {
            yield return "The database has no table to show yet. Declare some under entities in the config.";
        }

        if (_survey.Tables.Where(_withFolders.Contains).ToList() is { Count: > 0 } tables)
        {
            var total = tables.Sum(table => table.LiveRows);
            var each = tables.Select(
                table => string.Create(CultureInfo.InvariantCulture, $"{table.Name} ({table.LiveRows:N0})"));
            yield return $"A folder for each row of {string.Join(", ", each)}: {Count(total, "folder")} in all."
                + (total >= ManyFolders ? " To have fewer, remove a table from entityContexts." : "");
        }

        if (Names(entities.Where(entity => entity.File is not null).Select(entity => entity.Table)) is { } listed)
        {
            yield return $"One file for each of: {listed}.";
        }

        if (Names(_survey.Tables.Where(_graph.IsJunction).Select(table => table.Name)) is { } junctions)
        {
            yield return $"Junction tables, shown in the folders of the rows that they link: {junctions}.";
        }

        var secrets = entities.SelectMany(entity => entity.Hidden, (entity, name) => $"{entity.Table}.{name}");
        if (Names(secrets) is { } hidden)
        {
            yield return $"Marked hidden, as they look like passwords, tokens or other secrets: {hidden}.";
        }

        static string? Names(IEnumerable<string> names) => string.Join(", ", names) is { Length: > 0 } all ? all : null;
    }
}
