using LatticeSql.Knowledge.Graph;
using LatticeSql.Knowledge.Storage;

namespace LatticeSql.Knowledge.Files;

/// <summary>Stores notes, a batch to a transaction, so that other writers get their turn.</summary>
internal sealed class NoteImporter(Lattice db, DocumentStore documents, CancellationToken cancellationToken)
{
    private const int BatchSize = 500;

    private readonly NoteImport _result = new();
    private readonly Aliases _aliases = new(db, cancellationToken);

    private enum Outcome
    {
        Created,
        Updated,
        Unchanged,
        Older,
    }

    public async Task<NoteImport> RunAsync(string path)
    {
        var record = Directory.Exists(path) ? ExportRecord.Read(path) : null;
        var notes = WithoutCopies(new NoteFolder(_result, db.Options.RecordBytes, cancellationToken).Read(path));
        var matcher = new NoteMatcher(db, notes, cancellationToken);
        foreach (var batch in notes.Chunk(BatchSize))
        {
            await StoreAsync(batch, matcher);
        }

        foreach (var (from, into) in record?.Merges ?? [])
        {
            await db.TransactionAsync(() => MergeAsync(from, into), cancellationToken);
        }

        return _result;
    }

    private List<Note> WithoutCopies(List<Note> notes)
    {
        Dictionary<string, Note> byId = [];
        return notes.FindAll(note =>
        {
            if (!note.IsExported || byId.TryAdd(note.Document.Id, note))
            {
                return true;
            }

            if (byId[note.Document.Id] is var first && !first.Document.Says(note.Document))
            {
                _result.Refuse(
                    $"{note.File}: It has the id of {first.File}. Remove the id to import it as a new note.");
            }

            return false;
        });
    }

    private async Task StoreAsync(Note[] batch, NoteMatcher matcher)
    {
        List<Outcome> outcomes;
        try
        {
            outcomes = await db.TransactionAsync(() => WriteAsync(batch, matcher), cancellationToken);
        }
        catch (LatticeException error) when (!error.IsTransient && batch.Any(HasZeroByte))
        {
            // PostgreSQL has no room for one in text.
            foreach (var note in batch.Where(HasZeroByte))
            {
                _result.Refuse($"{note.File}: {error.Message}");
            }

            await StoreAsync([.. batch.Where(note => !HasZeroByte(note))], matcher);
            return;
        }

        _result.Created += outcomes.Count(outcome => outcome == Outcome.Created);
        _result.Updated += outcomes.Count(outcome => outcome == Outcome.Updated);
        _result.Unchanged += outcomes.Count(outcome => outcome is Outcome.Unchanged or Outcome.Older);
        foreach (var (note, _) in batch.Zip(outcomes).Where(pair => pair.Second == Outcome.Older))
        {
            _result.Warn($"{note.File}: Its document has changed since, and is kept. Delete it to import the file.");
        }

        static bool HasZeroByte(Note note) =>
            new StoredDocument(note.Document, 1, "")
                .ToRow().Values.Any(value => value is string text && text.Contains('\0'));
    }

    private async Task<List<Outcome>> WriteAsync(Note[] batch, NoteMatcher matcher)
    {
        var ids = await matcher.IdsOfAsync(batch);
        var known = (await documents.OfAsync(ids, cancellationToken)).ToDictionary(stored => stored.Document.Id);
        var aliases = (await _aliases.AllAsync()).ToDictionary(alias => Names.Key(alias.From), alias => alias.Into);
        List<Outcome> outcomes = [];
        List<StoredDocument> changed = [];
        foreach (var (note, id) in batch.Zip(ids))
        {
            var (old, document) =
                (known.GetValueOrDefault(id), Assertions.Rename(note.Document, aliases) with { Id = id });
            outcomes.Add(Judge(note, document, old));
            if (outcomes[^1] is Outcome.Created or Outcome.Updated)
            {
                changed.Add(Revise(note, document, old) with
                {
                    SourceFile = note.File,
                    SourceHash = note.Hash(),
                    IsEdited = false,
                });
            }
            else if (!note.IsExported && old!.SourceFile != note.File)
            {
                // Past the history: that its file has moved is no new version of a document.
                await db.ExecuteAsync(
                    $"UPDATE {Tables.Document} SET source_file = ? WHERE id = ?",
                    new[] { note.File, id },
                    cancellationToken);
            }
        }

        await documents.SaveAsync(changed, cancellationToken);
        return outcomes;
    }

    /// <summary>Where a file and its document differ, the later of the two wins. The history keeps the other.</summary>
    private static Outcome Judge(Note note, KnowledgeDocument document, StoredDocument? old)
    {
        if (old is null or { IsDeleted: true })
        {
            return Outcome.Created;
        }

        var isFromThisFile = old.SourceFile == note.File && !old.IsEdited;
        return document.Says(old.Document) || old.SourceHash == note.Hash() ? Outcome.Unchanged
            : !isFromThisFile
            && old.Document.UpdatedAt > (note.IsExported ? document.UpdatedAt : note.Saved) ? Outcome.Older
            : Outcome.Updated;
    }

    private StoredDocument Revise(Note note, KnowledgeDocument document, StoredDocument? old)
    {
        if (old is null)
        {
            return new StoredDocument(document, Version: 1, ChangeKinds.Imported);
        }

        // An export keeps its times, unless it was edited by hand and so still has the old ones.
        return note.IsExported && (old.IsDeleted || document.UpdatedAt > old.Document.UpdatedAt)
            ? new StoredDocument(document, old.Version + 1, ChangeKinds.Imported)
            : documents.Next(old, document with { CreatedAt = old.Document.CreatedAt }, ChangeKinds.Imported);
    }

    private async Task MergeAsync(string from, string into)
    {
        var (source, target) = (await _aliases.ResolveAsync(from), await _aliases.ResolveAsync(into));

        // A name that is in use here stays: its merge may have been undone.
        if (source == from && Names.Key(source) != Names.Key(target)
            && (await new Entities(db, cancellationToken).OfAsync([Names.Key(from)])).Count == 0)
        {
            await _aliases.AddAsync(from, target);
        }
    }
}
