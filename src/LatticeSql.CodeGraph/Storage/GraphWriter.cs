using System.Globalization;
using System.Runtime.InteropServices;
using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Project;

namespace LatticeSql.CodeGraph.Storage;

/// <summary>A file as it was indexed.</summary>
/// <param name="Stamp">Its size and time.</param>
/// <param name="Hash">Of its bytes.</param>
/// <param name="IsRecent">Whether it was so new then that only its hash can tell a change.</param>
internal sealed record KnownFile(FileStamp Stamp, long Hash, bool IsRecent);

/// <summary>Adds and removes the rows that files own.</summary>
internal sealed class GraphWriter(Lattice db, CancellationToken cancellationToken)
{
    private const int RowsInBatch = 5000;

    private static readonly string[] LinkTables = ["needs", "edges", "outer_calls", "entries", "mounts"];
    private static readonly string[] FactTables = ["files", "outlines", "symbols", "tags"];

    private readonly Dictionary<string, (Row Shape, List<Row> Rows)> _batches = [];

    /// <summary>The files in the graph, or null if there is no graph with this fingerprint.</summary>
    public async Task<Dictionary<string, KnownFile>?> KnownAsync(string fingerprint)
    {
        if (await QueryAsync("SELECT name FROM sqlite_schema WHERE name = 'state'") is []
            || await QueryAsync("SELECT 1 FROM state WHERE fingerprint = ?", fingerprint) is [])
        {
            return null;
        }

        return (await QueryAsync("SELECT * FROM files")).ToDictionary(row => row.Text("path"), row => new KnownFile(
            new FileStamp(row.Text("path"), (long)row["size"]!, (long)row["time"]!),
            (long)row["hash"]!,
            row["is_recent"] is 1L));
    }

    public Task BeginAsync(bool isFresh) => isFresh ? ExecuteAsync(GraphFile.Tables) : Task.CompletedTask;

    public async Task EndAsync(string fingerprint)
    {
        await FlushAsync(least: 1);
        await ExecuteAsync(GraphFile.Indexes + "DELETE FROM state");
        await ExecuteAsync("INSERT INTO state VALUES (?)", fingerprint);
    }

    /// <summary>For the workers, whose threads are their own and may wait.</summary>
    public byte[]? OutlineOf(string path) =>
        QueryAsync("SELECT outline FROM outlines WHERE owner = ?", Keys.Of(path)).GetAwaiter().GetResult() is [var row]
            ? (byte[]?)row["outline"]
            : null;

    /// <summary>Removes files, and returns what each offered.</summary>
    public async Task<Dictionary<string, Dictionary<long, long>>> RemoveAsync(List<string> paths)
    {
        Dictionary<string, Dictionary<long, long>> offers = [];
        foreach (var path in paths)
        {
            var row = (await QueryAsync("SELECT offers FROM outlines WHERE owner = ?", Keys.Of(path)))[0];
            offers[path] = Numbers(row["offers"]).ToArray().Chunk(2).ToDictionary(pair => pair[0], pair => pair[1]);
        }

        await DeleteAsync([.. FactTables, .. LinkTables], paths);
        return offers;
    }

    /// <summary>Removes the links of the files that needed any of some facts, and returns those files.</summary>
    public async Task<List<string>> UnlinkNeedingAsync(HashSet<long> facts)
    {
        var rows = facts.Count == 0 ? [] : await QueryAsync("SELECT path, facts FROM needs");
        List<string> paths =
            [.. rows.Where(row => HasAny(Numbers(row["facts"]), facts)).Select(row => row.Text("path"))];
        await DeleteAsync(LinkTables, paths);
        return paths;
    }

    public Task AddAsync(KnownFile file, FileFacts facts, List<Tag> tags)
    {
        var (path, size, time) = file.Stamp;
        var (owner, language) = (Keys.Of(path), LanguageKind.Of(path)!.Name);
        Add(
            "files",
            "owner path size time hash is_recent",
            owner,
            path,
            size,
            time,
            file.Hash,
            file.IsRecent ? 1L : 0L);
        var offers = facts.Offers.SelectMany(offer => new[] { offer.Key, offer.Value });
        Add("outlines", "owner offers outline", owner, Bytes([.. offers]), facts.Outline);
        foreach (var (key, id, name, title, kind, (first, line, last), signature) in facts.Definitions)
        {
            Add(
                "symbols",
                "owner key language file id name title kind first_line line last_line signature",
                [owner, key, language, path, id, name, title, kind, (long)first, (long)line, (long)last, signature]);
        }

        foreach (var tag in tags)
        {
            Add(
                "tags",
                "owner symbol kind value file line",
                owner,
                tag.Symbol,
                tag.Kind,
                tag.Value,
                path,
                (long)tag.Line);
        }

        return FlushAsync(RowsInBatch);
    }

    public Task AddAsync(string path, FileLinks links)
    {
        object owner = Keys.Of(path);
        Add("needs", "owner path facts", owner, path, Bytes([.. links.Needs]));
        foreach (var (source, target, kind) in links.Edges)
        {
            Add("edges", "owner source target kind", owner, source, target, (long)kind);
        }

        foreach (var ((source, text, package, mayGuess), line) in links.OuterCalls)
        {
            Add(
                "outer_calls",
                "owner source line text name package may_guess",
                [owner, source, (long)line, text, text[(text.LastIndexOf('.') + 1)..], package, mayGuess ? 1L : 0L]);
        }

        foreach (var (symbol, verb, route, framework, router) in links.Entries)
        {
            Add("entries", "owner symbol verb path framework router", owner, symbol, verb, route, framework, router);
        }

        foreach (var (router, parent, prefix) in links.Mounts)
        {
            Add("mounts", "owner router parent prefix", owner, router, parent, prefix);
        }

        return FlushAsync(RowsInBatch);
    }

    private static byte[] Bytes(ReadOnlySpan<long> numbers) => MemoryMarshal.AsBytes(numbers).ToArray();

    private static ReadOnlySpan<long> Numbers(object? blob) => MemoryMarshal.Cast<byte, long>(((byte[]?)blob).AsSpan());

    private static bool HasAny(ReadOnlySpan<long> keys, HashSet<long> wanted)
    {
        foreach (var key in keys)
        {
            if (wanted.Contains(key))
            {
                return true;
            }
        }

        return false;
    }

    private void Add(string table, string columns, params ReadOnlySpan<object?> values)
    {
        if (!_batches.TryGetValue(table, out var batch))
        {
            _batches[table] =
                batch = (Row.From(columns.Split(' ').ToDictionary(name => name, object? (_) => null)), []);
        }

        batch.Rows.Add(batch.Shape.WithValues(values));
    }

    private async Task FlushAsync(int least)
    {
        foreach (var (table, (_, rows)) in _batches.Where(batch => batch.Value.Rows.Count >= least))
        {
            await db.Table(table).InsertManyAsync(rows, cancellationToken);
            rows.Clear();
        }
    }

    private async Task DeleteAsync(string[] tables, List<string> paths)
    {
        var owners = string.Join(',', paths.Select(path => Keys.Of(path).ToString(CultureInfo.InvariantCulture)));
        foreach (var table in paths.Count == 0 ? [] : tables)
        {
            await ExecuteAsync($"DELETE FROM {table} WHERE owner IN ({owners})");
        }
    }

    private Task<IReadOnlyList<Row>> QueryAsync(string sql, object? value = null) =>
        db.QueryAsync(sql, value, cancellationToken);

    private Task<long> ExecuteAsync(string sql, object? value = null) => db.ExecuteAsync(sql, value, cancellationToken);
}
