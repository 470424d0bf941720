using LatticeSql.Knowledge.Storage;

namespace LatticeSql.Knowledge.Files;

/// <summary>
/// Finds the document of a note that has no id: the one from the same path or, for a file that was moved or copied,
/// the one from a file that said the same.
/// </summary>
internal sealed class NoteMatcher(Lattice db, List<Note> notes, CancellationToken cancellationToken)
{
    private readonly HashSet<string> _files = [.. notes.Select(note => note.File)];

    /// <summary>The file of this import that has each document, so that two equal files stay two documents.</summary>
    private readonly Dictionary<string, string> _claims = [];

    /// <summary>
    /// An id for each note, which is new if it has no document. Call it in the transaction that writes.
    /// </summary>
    public async Task<List<string>> IdsOfAsync(Note[] batch)
    {
        const string Select = $"SELECT id, source_file, source_hash FROM {Tables.Document} WHERE";
        var plain = batch.Where(note => !note.IsExported).ToDictionary(note => note.File, note => note.Hash());
        var byFile = (await db.QueryInAsync($"{Select} source_file IN (*)", plain.Keys, cancellationToken))
            .ToLookup(row => row.Text("source_file"), row => row.Text("id"));
        var moved = plain.Where(note => !byFile.Contains(note.Key)).Select(note => note.Value).Distinct();
        var byHash = (await db.QueryInAsync($"{Select} source_hash IN (*)", moved, cancellationToken))
            .Where(row => !_files.Contains(row.Text("source_file")))
            .ToLookup(row => row.Text("source_hash"), row => row.Text("id"));
        return
        [
            .. batch.Select(note => note.IsExported
                ? note.Document.Id
                : byFile[note.File].Concat(byHash[plain[note.File]]).FirstOrDefault(id => Claim(id, note.File))
                    ?? Guid.NewGuid().ToString()),
        ];
    }

    private bool Claim(string id, string file) => _claims.TryAdd(id, file) || _claims[id] == file;
}
