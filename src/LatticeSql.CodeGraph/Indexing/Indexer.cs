using System.Diagnostics;
using System.IO.Hashing;
using LatticeSql.CodeGraph.Project;
using LatticeSql.CodeGraph.Storage;

namespace LatticeSql.CodeGraph.Indexing;

/// <summary>Brings the graph in step with the files, in one transaction. A build is an update from nothing.</summary>
internal sealed class Indexer(Lattice db, Settings settings, CancellationToken cancellationToken)
{
    /// <summary>Some file systems keep times this coarsely, so a file this new could change again unseen.</summary>
    private static readonly TimeSpan Granularity = TimeSpan.FromSeconds(2);

    private readonly GraphWriter _writer = new(db, cancellationToken);
    private readonly HashSet<long> _changedFacts = [];

    public static long HashOf(byte[] bytes) => (long)XxHash3.HashToUInt64(bytes);

    /// <summary>
    /// A file's bytes, or null if it cannot be read. A pipe has no length, and a read of it would never end.
    /// </summary>
    public static byte[]? TryRead(string path)
    {
        try
        {
            return new FileInfo(path).Length == 0 ? [] : File.ReadAllBytes(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>The same, and null too for a file that is larger than the settings allow.</summary>
    public static byte[]? TryRead(FileStamp file, Settings settings) =>
        file.Size > settings.LargestFile ? null : TryRead(Path.Join(settings.Folder, file.Path));

    /// <summary>If the graph is fresh, it writes nothing and loads no parser.</summary>
    /// <param name="isFull">Whether all is done again, changed or not.</param>
    /// <param name="suspect">A file whose size and time are not to be trusted.</param>
    public async Task<IndexResult> RunAsync(bool isFull, string? suspect = null)
    {
        var (clock, survey) = (Stopwatch.StartNew(), new Survey(settings));
        var fingerprint = FingerprintOf(survey);
        var known = isFull ? null : await _writer.KnownAsync(fingerprint);
        if (known?.Count == survey.Sources.Count && !survey.Sources.Values.Any(file => Differs(file, known, suspect)))
        {
            return new IndexResult(known.Count, 0, 0, clock.Elapsed, []);
        }

        // Another process may do the same work while this one waits for its turn.
        return await db.TransactionAsync(
            async () =>
            {
                known = isFull ? null : await _writer.KnownAsync(fingerprint);
                var (parsed, linked) = await IndexAsync(survey, known, suspect, fingerprint);
                return new IndexResult(
                    survey.Sources.Count, parsed, linked, clock.Elapsed, [.. survey.Warnings.Order()])
                {
                    IsChanged = true,
                };
            },
            cancellationToken);
    }

    /// <summary>
    /// What any call may depend on. Another build of this library may also read the same code otherwise.
    /// </summary>
    private string FingerprintOf(Survey survey) => string.Join(
        '\n',
        survey.Support.Select(file => $"{file.Path} {file.Size} {file.Time}")
            .Append(settings.Fingerprint)
            .Append($"{survey.Sources.ContainsKey("src/__init__.py")} {typeof(Indexer).Module.ModuleVersionId}"));

    private bool Differs(FileStamp file, Dictionary<string, KnownFile> known, string? suspect) =>
        !known.TryGetValue(file.Path, out var old) || old.Stamp != file
        || ((old.IsRecent || file.Path == suspect) && TryRead(file, settings) is { } bytes
            && HashOf(bytes) != old.Hash);

    private async Task<(int Parsed, int Linked)> IndexAsync(
        Survey survey, Dictionary<string, KnownFile>? known, string? suspect, string fingerprint)
    {
        var isFresh = known is null;
        known ??= [];
        await _writer.BeginAsync(isFresh);
        var changed = survey.Sources.Values.Where(file => Differs(file, known, suspect))
            .OrderByDescending(file => file.Size).ToList();
        var before = await _writer.RemoveAsync(
            [.. known.Keys.Except(survey.Sources.Keys), .. changed.Select(file => file.Path).Where(known.ContainsKey)]);

        var surroundings = new Surroundings(settings, survey, _writer.OutlineOf);
        using var languages = new Languages(surroundings);
        List<string> readable = [];
        await Workers.RunAsync(
            changed,
            file => Extract(languages, file),
            async found =>
            {
                NoteChanges(before.Remove(found.File.Stamp.Path, out var old) ? old : [], found.Facts.Offers, isFresh);
                readable.AddRange(found.Facts.Outline is null ? [] : [found.File.Stamp.Path]);
                found.Facts.Warnings.ForEach(surroundings.Warn);
                await _writer.AddAsync(found.File, found.Facts, found.Tags);
            },
            cancellationToken);
        foreach (var gone in before.Values)
        {
            NoteChanges(gone, [], isFresh);
        }

        var affected = await _writer.UnlinkNeedingAsync(_changedFacts);

        // Files of one folder need the same others.
        List<string> unlinked = [.. readable.Concat(affected).Order(StringComparer.Ordinal)];
        await Workers.RunAsync(
            unlinked,
            path =>
            {
                var links = new FileLinks();
                languages.Of(path).Link(path, links);
                return (path, links);
            },
            found => _writer.AddAsync(found.path, found.links),
            cancellationToken);
        await _writer.EndAsync(fingerprint);
        return (changed.Count, unlinked.Count);
    }

    private (KnownFile File, FileFacts Facts, List<Tag> Tags) Extract(Languages languages, FileStamp file)
    {
        var isRecent = DateTime.UtcNow.Ticks - file.Time < Granularity.Ticks;
        var bytes = TryRead(file, settings);
        var (facts, tags) = bytes is null ? (new FileFacts(), []) : languages.Extract(file.Path, bytes);
        if (bytes is null)
        {
            facts.Warnings.Add(file.Size > settings.LargestFile
                ? $"{file.Path}: It is larger than {settings.LargestFile:N0} bytes, and is skipped. Raise " +
                    "project.max_file_bytes."
                : $"{file.Path}: It cannot be read, and is skipped. Check its permissions.");
        }

        foreach (var path in ProjectPath.Folders(file.Path).Append(file.Path))
        {
            facts.Offers[Keys.Presence(path)] = 0;
        }

        // One that could not be read is tried again each time, since new permissions change no stamp.
        return (new KnownFile(file, bytes is null ? 0 : HashOf(bytes), isRecent || bytes is null), facts, tags);
    }

    private void NoteChanges(Dictionary<long, long> before, Dictionary<long, long> after, bool isFresh)
    {
        if (!isFresh)
        {
            _changedFacts.UnionWith(before.Keys.Concat(after.Keys).Where(
                key => !before.TryGetValue(key, out var old) || !after.TryGetValue(key, out var now) || old != now));
        }
    }
}
