using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Writeback.Entries;

/// <summary>What latticesql had taken in from a file, by its own state tables, which are only read.</summary>
internal sealed class Adoption(Session session, SchemaReader schema, CancellationToken cancellationToken)
{
    /// <summary>The entries that lie within the size it had read, or whose ids it had seen.</summary>
    public async Task<HashSet<Entry>> IngestedAsync(
        Inbox inbox, AgentFile file, FileContent content, List<Entry> entries)
    {
        // Its ids are the same for some different writes, so each id that it saw accounts for only the first of them.
        var seen = (await RowsAsync("_lattice_writeback_seen", file)).Select(row => row.Text("entry_key")).ToHashSet();
        HashSet<Entry> ingested =
            [.. entries.Where(entry => seen.Count > 0 && inbox.LegacyIds(entry).Any(seen.Remove))];

        // Ids of the default form that match nothing here belong to entries that are gone. Others are the user's own
        // keys.
        var isOnlyOtherIds = ingested.Count == 0 && seen.Any(id => id.Contains("-agent-"));
        var size = (await RowsAsync("_lattice_writeback_offset", file)).Max(row => row.Get<long?>("file_size")) ?? 0;
        if (size <= 0 || size > content.Length)
        {
            return ingested;
        }

        var start = content.Bytes[..(int)size];
        var before = inbox.Read(new FileContent(start, 0, "", Bookmark.Start));
        var within = entries.Zip(before.Entries).TakeWhile(pair => pair.First.Hash == pair.Second.Hash)
            .Select(pair => pair.First).ToList();

        // A file that was started afresh since may have grown past that size with entries that are all new.
        var isSameFile = within.Exists(ingested.Contains) || (before.Bookmark.Unfinished == 0 && !isOnlyOtherIds);
        ingested.UnionWith(isSameFile ? within : []);
        return ingested;
    }

    // It stored paths as they were configured: relative to some working folder, or absolute on some machine.
    private async Task<List<Row>> RowsAsync(string table, AgentFile file) =>
        await schema.DescribeAsync(session, table, cancellationToken) is null
            ? []
            : await session.QueryAsync(
                new(
                    $"SELECT * FROM {table} WHERE " +
                        @"substr('/' || replace(file_path, '\', '/'), length(file_path) + 2 - length(?)) = ?",
                    "/" + file.Path,
                    "/" + file.Path),
                cancellationToken);
}
