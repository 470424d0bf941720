using LatticeSql.Knowledge.Storage;

namespace LatticeSql.Knowledge.Documents;

/// <summary>A document's versions, read from the core's history.</summary>
internal sealed class Versions(Lattice db, DocumentStore documents, CancellationToken cancellationToken)
{
    public async Task<IReadOnlyList<DocumentVersion>> ListAsync(string id)
    {
        var current = await documents.GetAsync(id, orDeleted: true, cancellationToken);
        var entries = await db.History.ListAsync(Tables.Document, current.Document.Id, null, cancellationToken);

        // The history may have been trimmed, so the row itself and the state before the oldest entry count too.
        var states = entries.SelectMany(entry => new[] { entry.After, entry.Before }).OfType<Row>()
            .Select(StoredDocument.From).Prepend(current).DistinctBy(state => state.Version).ToList();
        return
        [
            .. states.Select((state, i) => new DocumentVersion(
                state.Version, state.Change, state.Document, states.ElementAtOrDefault(i + 1)?.Document)),
        ];
    }

    public Task<KnowledgeDocument> RestoreAsync(string id, int? number) => db.TransactionAsync(
        async () =>
        {
            var versions = await ListAsync(id);
            var current = await documents.GetAsync(id, orDeleted: true, cancellationToken);
            var wanted = number ?? (current.IsDeleted ? current.Version : current.Version - 1);
            var old = versions.FirstOrDefault(version => version.Number == wanted)?.Document
                ?? throw new LatticeException(number is null
                    ? $"The document {current.Document.Id} has no earlier version."
                    : $"The document has no version {number}. Give one from {versions[^1].Number} to " +
                        $"{versions[0].Number}.");
            if (!current.IsDeleted && old.Says(current.Document))
            {
                return current.Document;
            }

            // A version from before a merge comes back as it was, which is the way to undo one.
            await new Aliases(db, cancellationToken).RemoveNamedByAsync(old);
            var restored = documents.Next(current, old, ChangeKinds.Restored) with { IsEdited = true };
            await documents.SaveAsync([restored], cancellationToken);
            return restored.Document;
        },
        cancellationToken);
}
