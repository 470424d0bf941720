using System.Text.Json;
using LatticeSql.History;
using LatticeSql.Writeback.Policy;

namespace LatticeSql.Writeback.Entries;

/// <summary>Files that the user's own code parses and stores. Its offsets count the text's code units.</summary>
internal sealed class CustomInbox<T>(Lattice lattice, Store store, Glob files, CustomWriteback<T> definition)
    : Inbox(files, definition)
    where T : notnull
{
    // A tuple has fields only, and without them all tuples would look alike.
    private readonly JsonSerializerOptions _json = new() { IncludeFields = true };

    public override bool RunsUserCode => true;

    public override bool RefusesReusedIds => false;

    public override long NeedsFrom(Bookmark bookmark) => 0;

    public override Reading Read(FileContent content)
    {
        var text = TextFile.Decode(content.Bytes);
        var offset = (int)Math.Min(content.Since.Offset, text.Length);
        var parsed = definition.Parse(text, offset);
        var linesBefore = text.AsSpan(0, offset).Count('\n');
        var next = Math.Clamp(parsed.NextOffset, 0, text.Length);
        var lines = parsed.Errors.Count > 0 ? text.Split('\n') : [];
        List<Entry> entries =
        [
            .. parsed.Entries.Select(ToEntry),
            .. parsed.Errors.Select(
                error => new Entry($"{error.Message}\n{lines.ElementAtOrDefault(linesBefore + error.Line)}", error)
            {
                Line = linesBefore + error.Line,
                Problem = error.Message,
            }),
        ];
        var unfinished = text.AsSpan(next).Trim().Trim('=').IsEmpty ? 0 : TextFile.LineAt(text, next);
        return new Reading(entries, new Bookmark(content.Length, content.Hash, next, 0, unfinished));

        Entry ToEntry(T value)
        {
            var id = definition.DedupeKey?.Invoke(value);
            var line = value switch { SessionEntry entry => entry.Line, SessionWrite write => write.Line, _ => 0 };
            return new Entry(value as string ?? JsonSerializer.Serialize<object>(value, _json), value)
            {
                Id = id,
                Label = id ?? "",
                Line = line == 0 ? 0 : linesBefore + line,
            };
        }
    }

    public override IEnumerable<string> LegacyIds(Entry entry) =>
        (entry.Id ?? (entry.Value as SessionEntry)?.Id ?? (entry.Value as SessionWrite)?.Id) is { } id ? [id] : [];

    public override Task ValidateAsync(Entry entry) => definition.Validate is { } validate
        ? ValidateAsync(entry, (T)entry.Value, validate, definition.OnReject)
        : Task.CompletedTask;

    public override async Task<string> ApplyAsync(
        Entry entry, string fullPath, Agent agent, CancellationToken cancellationToken)
    {
        store.Historian.Author = new Author(agent.Source, (entry.Value as SessionWrite)?.Reason);
        await definition.Persist((T)entry.Value, new WritebackFile(lattice, fullPath, agent.Key, cancellationToken));
        return "Stored.";
    }
}
