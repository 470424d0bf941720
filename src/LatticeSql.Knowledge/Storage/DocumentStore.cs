using LatticeSql.Knowledge.Graph;

namespace LatticeSql.Knowledge.Storage;

/// <summary>
/// Reads documents by id, and is the one way to write them. Each write reads what it builds on in its own transaction,
/// so that two writers at once lose nothing.
/// </summary>
internal sealed class DocumentStore(Lattice db)
{
    private const int MostCandidates = 4;

    private readonly Lock _clock = new();
    private DateTimeOffset _lastTime;

    private Table<Row> Rows => db.Table(Tables.Document);

    public async Task<StoredDocument> GetAsync(string id, bool orDeleted, CancellationToken cancellationToken)
    {
        var start = Names.OrNull(id)?.Trim().ToLowerInvariant()
            ?? throw new LatticeException("The id is empty. Give a document's id, or its first characters.");
        var row = await Rows.GetAsync(start, cancellationToken)
            ?? await StartingAsync(start, onlyLive: !orDeleted, cancellationToken)
            ?? await StartingAsync(start, onlyLive: false, cancellationToken)
            ?? throw new LatticeException($"No document has the id '{Names.Brief(id)}'. List or search to find one.");
        var stored = StoredDocument.From(row);
        return stored.IsDeleted && !orDeleted
            ? throw new LatticeException($"The document {stored.Document.Id} was deleted. Restore it from its history.")
            : stored;
    }

    /// <summary>The documents with some whole ids, deleted or not.</summary>
    public async Task<List<StoredDocument>> OfAsync(IEnumerable<string> ids, CancellationToken cancellationToken) =>
        (await db.QueryInAsync($"SELECT * FROM {Tables.Document} WHERE id IN (*)", ids, cancellationToken))
            .ConvertAll(StoredDocument.From);

    public Task<KnowledgeDocument> CreateAsync(DocumentFields fields, CancellationToken cancellationToken) =>
        db.TransactionAsync(
            async () =>
            {
                var now = Now();
                var blank = new KnowledgeDocument { Id = Guid.NewGuid().ToString(), CreatedAt = now, UpdatedAt = now };
                var document = await new Aliases(db, cancellationToken).ApplyAsync(fields.ApplyTo(blank));
                await SaveAsync([new StoredDocument(document, Version: 1, ChangeKinds.Created)], cancellationToken);
                return document;
            },
            cancellationToken);

    public Task<KnowledgeDocument> UpdateAsync(string id, DocumentFields fields, CancellationToken cancellationToken) =>
        db.TransactionAsync(
            async () =>
            {
                var old = await GetAsync(id, orDeleted: false, cancellationToken);
                var document = await new Aliases(db, cancellationToken).ApplyAsync(fields.ApplyTo(old.Document));
                if (document.Says(old.Document))
                {
                    return old.Document;
                }

                var next = Next(old, document, ChangeKinds.Updated) with { IsEdited = true };
                await SaveAsync([next], cancellationToken);
                return next.Document;
            },
            cancellationToken);

    public Task<KnowledgeDocument> DeleteAsync(string id, CancellationToken cancellationToken) => db.TransactionAsync(
        async () =>
        {
            var old = await GetAsync(id, orDeleted: false, cancellationToken);
            await SaveAsync([Next(old, old.Document, ChangeKinds.Deleted)], cancellationToken);
            return old.Document;
        },
        cancellationToken);

    /// <summary>Makes one name stand for another, inside a transaction. Returns how many documents had it.</summary>
    public async Task<int> MergeAsync(string from, string into, CancellationToken cancellationToken)
    {
        var key = Names.Key(from);
        var names = new Dictionary<string, string> { [key] = into };
        var ids = await db.QueryAsync<string>(
            $"SELECT document FROM {Tables.Mention} WHERE entity = ?", key, cancellationToken);
        var documents = await OfAsync(ids, cancellationToken);
        await new Aliases(db, cancellationToken).AddAsync(from, into);
        await SaveAsync(
            documents.ConvertAll(old => Next(old, Assertions.Rename(old.Document, names), ChangeKinds.Merged)),
            cancellationToken);
        return documents.Count;
    }

    /// <summary>The version after one. Its time is later, even if the clock was set back.</summary>
    public StoredDocument Next(StoredDocument old, KnowledgeDocument document, string change) => old with
    {
        Document = document with
        {
            UpdatedAt =
                Now() is var now && now > old.Document.UpdatedAt ? now : old.Document.UpdatedAt.AddMilliseconds(1),
        },
        Version = old.Version + 1,
        Change = change,
    };

    /// <summary>Writes rows and their part of the graph, inside a transaction.</summary>
    public async Task SaveAsync(List<StoredDocument> documents, CancellationToken cancellationToken)
    {
        foreach (var stored in documents)
        {
            await (stored.Version == 1
                ? Rows.InsertAsync(stored.ToRow(), cancellationToken)
                : (Task)Rows.UpdateAsync(stored.Document.Id, stored.ToRow(), cancellationToken));
        }

        await new GraphWriter(db, cancellationToken).ReplaceAsync(documents);
    }

    /// <summary>Never the same twice, so that the order of a list is that of the writes.</summary>
    private DateTimeOffset Now()
    {
        var now = Times.Cut(db.Options.Clock.GetUtcNow());
        lock (_clock)
        {
            return _lastTime = now > _lastTime ? now : _lastTime.AddMilliseconds(1);
        }
    }

    private async Task<Row?> StartingAsync(string start, bool onlyLive, CancellationToken cancellationToken)
    {
        // An id has only hexadecimal digits and hyphens, which all come before z.
        var starting = Query.All.Where(Filter.Gte("id", start), Filter.Lt("id", start + "z")).OrderBy("id");
        var rows = await Rows.QueryAsync(starting.Live(onlyLive).Take(MostCandidates), cancellationToken);
        var candidates = rows.Select(row => $"{row.Text("id")} ({Names.Brief(row.Text("title"))})");
        return rows.Count <= 1 ? rows.SingleOrDefault() : throw new LatticeException(
            $"The id '{start}' is ambiguous: it starts {string.Join(", ", candidates)}. Give more of it.");
    }
}
