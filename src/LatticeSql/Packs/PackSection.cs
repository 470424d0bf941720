using LatticeSql.Rendering.Formats;
using LatticeSql.Rendering.Plans;
using LatticeSql.Rendering.Sources;
using LatticeSql.Rendering.Text;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Packs;

/// <summary>A related row, which competes for a place in the pack.</summary>
internal sealed class PackRow(RowGroup group, Row stored, Row shown)
{
    public RowGroup Group => group;

    public Row Stored => stored;

    public Row Shown { get; set; } = shown;

    /// <summary>Whether its long values have been cut down to excerpts.</summary>
    public bool IsShortened { get; set; }

    public double Priority { get; set; }
}

/// <summary>The related rows that one source gives.</summary>
/// <param name="section">The file that shows them.</param>
/// <param name="key">Their key in an enriched source, or null if they are the file's own rows.</param>
/// <param name="table">Their table, if that is known.</param>
/// <param name="isOrdered">Whether the source has an order of its own, which then says what matters most.</param>
internal sealed class RowGroup(PackSection section, string? key, TableModel? table, bool isOrdered)
{
    public PackSection Section => section;

    public string? Key => key;

    public TableModel? Table => table;

    public bool IsOrdered => isOrdered;

    public List<PackRow> Rows { get; } = [];

    /// <summary>Takes the live ones of some rows.</summary>
    public void Add(IEnumerable<Row> stored, IEnumerable<Row> shown) => Rows.AddRange(
        stored.Zip(shown, (row, visible) => new PackRow(this, row, visible))
            .Where(row => table?.DeletedAt is not { } deletedAt || row.Stored.Find(deletedAt) is null));
}

/// <summary>One of an entity's files, ready to be rendered with any choice of its rows by its own template.</summary>
internal sealed class PackSection
{
    private readonly Action<TextBuffer, Page> _write;
    private readonly Page _page;

    private PackSection(string name, Action<TextBuffer, Page> write, Page page) =>
        (Name, _write, _page) = (name, write, page with { IsExcerpt = true });

    public string Name { get; }

    /// <summary>Whether it shows the entity's own record, and so is in every pack.</summary>
    public bool IsOwn => _page.Rows.Count > 0;

    public List<RowGroup> Groups { get; } = [];

    /// <summary>A section for each file, and one for the entity's record if no file shows that.</summary>
    public static async Task<List<PackSection>> ReadAsync(Entity entity, Snapshot snapshot)
    {
        List<PackSection> sections = [];
        foreach (var file in entity.Context.Files.Where(file => !file.Definition.StaysOutOfPacks))
        {
            try
            {
                sections.Add(await ReadAsync(entity, file, snapshot));
            }
            catch (Exception error) when (RenderException.Covers(error))
            {
                throw new RenderException(file.Definition.Origin, file.Name, error);
            }
        }

        if (!sections.Exists(section => section.IsOwn))
        {
            var (table, shown) = (entity.Context.Table, entity.Context.Shown(snapshot, entity.Stored));
            var plain = new DefaultFormatter(Template.Detail with { Heading = table.Name }, null);
            sections.Add(new PackSection(table.Name, plain.Write, new Page([shown], 1, shown, "")));
        }

        return sections;
    }

    /// <summary>The file's text with only some of its related rows, in the order given.</summary>
    public string Render(IReadOnlyList<PackRow> rows)
    {
        if (!IsOwn && rows.Count == 0)
        {
            return "";
        }

        List<Row> shown = IsOwn ? [Groups.Aggregate(_page.Rows[0], Attach)] : [.. rows.Select(row => row.Shown)];
        var text = new TextBuffer();
        _write(text, _page.Of(shown));
        var body = text.ToString().Trim('\n');

        // In a folder its name says what a file is. Here a heading has to.
        return body.Length == 0 || body.StartsWith("# ", StringComparison.Ordinal)
            ? body
            : $"# {Path.GetFileNameWithoutExtension(Name)}\n\n{body}";

        Row Attach(Row own, RowGroup group) => own.With(
            "_" + group.Key, RowJson.Compact([.. rows.Where(row => row.Group == group).Select(row => row.Shown)]));
    }

    private static async Task<PackSection> ReadAsync(Entity entity, FolderFile file, Snapshot snapshot)
    {
        var (context, presenter, source) = (entity.Context, file.Presenter, file.Definition.Source);
        var isOwn = file.Feed is SelfFeed or EnrichedFeed;
        var stored = isOwn ? [entity.Stored] : await FetchAsync(file.Feed);
        var shown = (await presenter.ShowAsync(snapshot, [new RowSet(stored)]))[0].Rows;
        var owner = snapshot.Curtain.Show(context.Table, entity.Stored, file.Definition.Decrypt);
        var section = new PackSection(
            file.Name, presenter.Write, new Page(isOwn ? shown : [], 0, owner, snapshot.GeneratedAt.Text));
        if (!isOwn)
        {
            section.Groups.Add(new RowGroup(section, null, presenter.Table, IsOrdered(source)));
            section.Groups[0].Add(stored, shown);
        }

        foreach (var (i, part) in ((file.Feed as EnrichedFeed)?.Parts ?? []).Index())
        {
            var rows = await FetchAsync(part.Feed);
            var included = ((EnrichedSource)source).Include[i].Value;
            section.Groups.Add(new RowGroup(section, part.Key, part.Table, IsOrdered(included)));
            section.Groups[i].Add(rows, rows.ConvertAll(part.Show));
        }

        return section;

        async Task<List<Row>> FetchAsync(Feed feed) =>
            (await feed.FetchAsync(snapshot, [entity.Stored], int.MaxValue))[0].Rows;

        bool IsOrdered(Source of) =>
            of is not RelationSource relation || relation.Query.Over(context.Definition.SourceDefaults).Order.Count > 0;
    }
}
