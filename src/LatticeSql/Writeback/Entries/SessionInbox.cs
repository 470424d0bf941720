using System.Text;
using LatticeSql.Writeback.Parsing;
using LatticeSql.Writeback.Policy;

namespace LatticeSql.Writeback.Entries;

/// <summary>SESSION.md: writes go through the policy, and other entries into the log table.</summary>
internal sealed class SessionInbox(Store store, Glob files, SessionWriteback definition) : Inbox(files, definition)
{
    private readonly AgentWrites _writes = new(store, definition.Allow);
    private readonly EntryLog? _log = definition.Log is { } log ? new(store, log) : null;

    public SessionWriteback Session => definition;

    public override bool RunsUserCode => definition.Validate is not null;

    public override bool RefusesReusedIds => true;

    public override long NeedsFrom(Bookmark bookmark) => bookmark.Offset;

    public override Reading Read(FileContent content)
    {
        var text = new SessionText(content);
        var scan = definition.UsesHeadings
            ? HeadingScanner.Scan(text.Lines, isFinal: false, definition.Parsing)
            : EntryScanner.Scan(text.Lines);
        var buffer = new StringBuilder();
        return new Reading(scan.Entries.ConvertAll(raw => ToEntry(raw, text, buffer)), text.BookmarkAfter(scan));
    }

    public override IEnumerable<string> LegacyIds(Entry entry)
    {
        var raw = (RawEntry)entry.Value;
        return raw["id"] is { } id
            ? [id]
            : [SessionParser.EntryId(raw["timestamp"] ?? "", "agent", raw.BodyText), EntryReader.WriteId(raw)];
    }

    public override Task ValidateAsync(Entry entry) => definition.Validate is { } validate
        ? ValidateAsync(entry, Understand(entry), validate, definition.OnReject)
        : Task.CompletedTask;

    public override async Task<string> ApplyAsync(
        Entry entry, string fullPath, Agent agent, CancellationToken cancellationToken)
    {
        var raw = (RawEntry)entry.Value;
        if (!raw.IsWrite)
        {
            var note = Understand(entry);
            return _log is not null
                ? await _log.StoreAsync(note, agent, cancellationToken)
                : throw new Refusal(
                    $"Entries of type {Refusal.Quote(note.Type)} are not stored here; only writes are.");
        }

        var write = EntryReader.Write(raw, (int)entry.Line);
        var key = await _writes.ApplyAsync(write, agent, cancellationToken);
        var done = write.Operation switch
        {
            WriteOperations.Insert => "Created",
            WriteOperations.Update => "Updated",
            WriteOperations.Reward => "Rewarded",
            _ => "Deleted",
        };
        return key.Length == 0 ? $"{done} a row." : $"{done} row {Refusal.Quote(key)}.";
    }

    /// <summary>All that an entry says, without the white space that editors add or strip.</summary>
    private static string Canonical(RawEntry raw, StringBuilder text)
    {
        text.Clear();
        foreach (var (name, value) in raw.Headers)
        {
            text.Append(name).Append(':').Append(value).Append('\n');
        }

        var length = text.Length;
        foreach (var line in raw.Body)
        {
            var kept = line.AsSpan().TrimEnd();
            text.Append('\n').Append(kept);
            length = kept.IsEmpty ? length : text.Length;
        }

        // An entry that is refused for its form is another one once that has been put right.
        text.Length = length;
        var isSound = raw.End == EntryEnd.Closed || (raw.End == EntryEnd.Interrupted && !raw.IsWrite);
        return text.Append(isSound ? "" : $"\n\0{(int)raw.End}").ToString();
    }

    private SessionEntry Understand(Entry entry) =>
        EntryReader.Entry((RawEntry)entry.Value, (int)entry.Line, definition.UsesHeadings ? null : definition.Parsing);

    private Entry ToEntry(RawEntry raw, SessionText file, StringBuilder buffer)
    {
        var text = Canonical(raw, buffer);
        var (size, limit) = (Encoding.UTF8.GetByteCount(text), store.Definitions.Options.EntryBytes);
        var what = raw.IsWrite ? $"{raw["op"]} {raw["table"]} {raw["target"]}" : raw["type"];
        return new Entry(text, raw)
        {
            Id = raw["id"],
            Line = file.LinesBefore + raw.Start + 1,
            Label = $"{raw["id"]} {raw["timestamp"]} {what}".Trim(),
            Problem = size > limit
                ? $"The entry is too large: {size} bytes, over the limit of {limit} (limits.entryBytes). Split it up."
                : file.ProblemWith(text),
        };
    }
}
