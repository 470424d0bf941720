using LatticeSql.Knowledge.Storage;

namespace LatticeSql.Knowledge.Files;

/// <summary>
/// Writes an export through the core's renderer, which replaces files at one stroke, keeps a copy of an edited one, and
/// removes only what it wrote.
/// </summary>
internal sealed class Exporter(Lattice db, string folder, CancellationToken cancellationToken)
{
    private const int LongestSlug = 40;
    private const int ShortId = 8;

    public async Task<NoteExport> RunAsync()
    {
        var all = (await db.Table(Tables.Document).QueryAsync(Query.All.OrderBy("id"), cancellationToken))
            .Select(StoredDocument.From).ToList();
        RefuseAnothersFolder(all);
        var live = all.Where(stored => !stored.IsDeleted)
            .ToDictionary(stored => stored.Document.Id, stored => stored.Document);
        new ExportRecord([.. live.Keys], await new Aliases(db, cancellationToken).AllAsync()).Write(folder);

        IReadOnlyList<Row> files =
        [
            .. live.Values.GroupBy(document => document.Id[..ShortId]).SelectMany(alike => alike.Select(
                document => Row.From(
                    new { id = document.Id, path = PathOf(document, alike.Count() > 1 ? document.Id : alike.Key) }))),
        ];

        // A database of its own, or an application's other files would be rendered there too.
        await using var renderer = await Lattice.FromDatabase(":memory:")
            .Multi(
                "documents",
                keys: (_, _) => Task.FromResult(files),
                outputFile: file => file.Text("path"),
                tables: [],
                render: (file, _) => NoteWriter.Write(live[file.Text("id")]))
            .OpenAsync(cancellationToken);
        return new NoteExport(
            live.Count, await renderer.RenderAsync(folder, new() { Cleanup = new() }, cancellationToken));
    }

    private static string PathOf(KnowledgeDocument document, string id)
    {
        var slug = Markdown.Truncate(Markdown.Slugify(document.Title, keepsEveryScript: true), LongestSlug, notice: "");
        return $"{slug.TrimEnd('-')}-{id}.md".TrimStart('-');
    }

    /// <summary>The cleanup would remove what another render or another knowledge base has put there.</summary>
    private void RefuseAnothersFolder(List<StoredDocument> all)
    {
        var earlier = ExportRecord.Read(folder);
        if (earlier is null && Directory.Exists(Path.Join(folder, ".lattice")))
        {
            throw new LatticeException($"'{folder}' holds other files of Lattice's. Export to a folder of its own.");
        }

        if (earlier?.Ids.Except(all.Select(stored => stored.Document.Id)).Any() == true)
        {
            throw new LatticeException(
                $"'{folder}' holds an export with documents that this knowledge base never had. Import it first, or " +
                "export to another folder.");
        }
    }
}
