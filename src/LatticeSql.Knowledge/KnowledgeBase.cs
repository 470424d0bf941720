using LatticeSql.Knowledge.Documents;
using LatticeSql.Knowledge.Files;
using LatticeSql.Knowledge.Storage;
using Microsoft.Extensions.AI;

namespace LatticeSql;

/// <summary>Documents, and the graph of what they assert. Keep one, and use it from any thread.</summary>
/// <remarks>
/// An id may be cut short while only one document's starts so. An id that fits none is a
/// <see cref="LatticeException"/>. Writes join a transaction of <see cref="Db"/>.
/// </remarks>
public sealed class KnowledgeBase : IAsyncDisposable
{
    private readonly bool _ownsDatabase;
    private readonly DocumentStore _documents;

    private KnowledgeBase(Lattice db, KnowledgeOptions options, bool ownsDatabase)
    {
        (Db, Options, _ownsDatabase) = (db, options, ownsDatabase);
        _documents = new DocumentStore(db);
        Graph = new EntityGraph(db, _documents);
    }

    /// <summary>The database that holds it.</summary>
    public Lattice Db { get; }

    /// <summary>The options in use.</summary>
    public KnowledgeOptions Options { get; }

    /// <summary>The entities and relationships of all documents.</summary>
    public EntityGraph Graph { get; }

    /// <summary>Opens a database for it alone, which is made if need be.</summary>
    public static async Task<KnowledgeBase> OpenAsync(
        KnowledgeOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new();
        var db = await Lattice.FromDatabase(options.Database ?? MakeUserFolder())
            .Options(usual => usual with { BusyTimeout = TimeSpan.FromSeconds(30) })
            .OpenAsync(cancellationToken);
        try
        {
            await Tables.DefineAsync(db, options, cancellationToken);
            return new KnowledgeBase(db, options, ownsDatabase: true);
        }
        catch
        {
            await db.DisposeAsync();
            throw;
        }
    }

    /// <summary>Opens it in an application's database, unless the options name another.</summary>
    /// <param name="db">Gains tables whose names start with <c>kb_</c>. It stays yours to dispose.</param>
    /// <param name="options">The config's <c>knowledge</c> section is laid over them.</param>
    /// <param name="cancellationToken">Cancels the opening.</param>
    public static async Task<KnowledgeBase> OpenInAsync(
        Lattice db, KnowledgeOptions? options = null, CancellationToken cancellationToken = default)
    {
        options = (options ?? new()) with { Embedder = options?.Embedder ?? db.Options.Embedder };
        options = db.Config?["knowledge"] is { } section ? options.With(section) : options;
        if (options.Database is not null)
        {
            return await OpenAsync(options, cancellationToken);
        }

        await Tables.DefineAsync(db, options, cancellationToken);
        return new KnowledgeBase(db, options, ownsDatabase: false);
    }

    /// <summary>Stores a document with its entities and relationships, or nothing. It needs a title.</summary>
    public Task<KnowledgeDocument> CreateAsync(DocumentFields fields, CancellationToken cancellationToken = default) =>
        _documents.CreateAsync(fields, cancellationToken);

    /// <summary>Sets the fields that are given. If that changes nothing, there is no new version.</summary>
    public Task<KnowledgeDocument> UpdateAsync(
        string id, DocumentFields fields, CancellationToken cancellationToken = default) =>
        _documents.UpdateAsync(id, fields, cancellationToken);

    /// <summary>A document as it is now.</summary>
    public async Task<KnowledgeDocument> GetAsync(string id, CancellationToken cancellationToken = default) =>
        (await _documents.GetAsync(id, orDeleted: false, cancellationToken)).Document;

    /// <summary>Removes a document, and what only it asserted. Its versions stay in the history.</summary>
    public Task<KnowledgeDocument> DeleteAsync(string id, CancellationToken cancellationToken = default) =>
        _documents.DeleteAsync(id, cancellationToken);

    /// <summary>The documents, the last changed first.</summary>
    /// <param name="topic">Only those with this topic, in any case.</param>
    /// <param name="limit">No more than this many.</param>
    /// <param name="skip">Leaves out this many first.</param>
    /// <param name="cancellationToken">Interrupts the query.</param>
    public Task<IReadOnlyList<DocumentSummary>> ListAsync(
        string? topic = null, int limit = int.MaxValue, int skip = 0, CancellationToken cancellationToken = default) =>
        new Summaries(Db, cancellationToken).RecentAsync(topic, limit, skip);

    /// <summary>The documents that best answer a question, by their text and their entities.</summary>
    /// <param name="query">Words or a question.</param>
    /// <param name="topic">Only those with this topic, in any case.</param>
    /// <param name="options">As for any search; the table is set here.</param>
    /// <param name="cancellationToken">Cancels it.</param>
    public Task<DocumentSearch> SearchAsync(
        string query,
        string? topic = null,
        SearchOptions? options = null,
        CancellationToken cancellationToken = default) =>
        new Finder(Db, cancellationToken).SearchAsync(query, topic, options ?? new());

    /// <summary>Other documents with the same title, or with mostly the same words. It uses no model.</summary>
    public Task<IReadOnlyList<DocumentSummary>> NearDuplicatesAsync(
        KnowledgeDocument document, CancellationToken cancellationToken = default) =>
        new Finder(Db, cancellationToken).NearDuplicatesAsync(document);

    /// <summary>The versions of a document, deleted or not, newest first.</summary>
    public Task<IReadOnlyList<DocumentVersion>> HistoryAsync(
        string id, CancellationToken cancellationToken = default) =>
        new Versions(Db, _documents, cancellationToken).ListAsync(id);

    /// <summary>
    /// Stores an earlier version as the newest. With none, it undoes the last change or the deletion.
    /// </summary>
    public Task<KnowledgeDocument> RestoreAsync(
        string id, int? version = null, CancellationToken cancellationToken = default) =>
        new Versions(Db, _documents, cancellationToken).RestoreAsync(id, version);

    /// <summary>Asks a model for a document's entities and relationships, and adds those that it lacks.</summary>
    /// <exception cref="LatticeException">The model failed. The document is as it was.</exception>
    public async Task<KnowledgeDocument> ExtractAsync(
        string id, IChatClient chat, CancellationToken cancellationToken = default)
    {
        var document = await GetAsync(id, cancellationToken);
        return await UpdateAsync(
            document.Id, await Extractor.AskAsync(chat, document, cancellationToken), cancellationToken);
    }

    /// <summary>Writes a Markdown file for each document, and brings an earlier export there up to date.</summary>
    public Task<NoteExport> ExportAsync(string folder, CancellationToken cancellationToken = default) =>
        new Exporter(Db, Path.GetFullPath(folder), cancellationToken).RunAsync();

    /// <summary>Reads an export, a folder of notes, or one file. A file that is wrong holds back no other.</summary>
    public Task<NoteImport> ImportAsync(string path, CancellationToken cancellationToken = default) =>
        new NoteImporter(Db, _documents, cancellationToken).RunAsync(Path.GetFullPath(path));

    /// <summary>Closes the database, unless it is the application's.</summary>
    public ValueTask DisposeAsync() => _ownsDatabase ? Db.DisposeAsync() : ValueTask.CompletedTask;

    private static string MakeUserFolder()
    {
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
        var folder = Path.GetDirectoryName(KnowledgeOptions.UserDatabase)!;
        _ = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(folder)
            : Directory.CreateDirectory(folder, Private);
        return KnowledgeOptions.UserDatabase;
    }
}
