using System.Text;
using System.Text.Unicode;
using LatticeSql.Config;
using LatticeSql.History;
using LatticeSql.Storage;
using LatticeSql.Writeback.Parsing;
using LatticeSql.Writeback.Policy;
using LatticeSql.Writes;

namespace LatticeSql.Writeback.Entries;

/// <summary>SESSION.md: writes go through the policy, and other entries into the log table.</summary>
internal sealed class SessionInbox(Store store, Glob files, SessionWriteback definition) : Inbox(files, definition)
{
    /// <summary>
    /// The headers that go to the log's columns of the same names. Any other could set what no policy allows.
    /// </summary>
    private static readonly string[] LoggedHeaders =
        ["project", "task", "severity", "target_agent", "target_table", "reason", "heading"];

    private readonly AgentWrites _writes = new(store, definition.Allow);

    public SessionWriteback Session => definition;

    public override bool RunsUserCode => definition.Validate is not null;

    public override bool RefusesReusedIds => true;

    private SessionParseOptions? Parsing => definition.UsesHeadings ? null : definition.Parsing;

    public override long NeedsFrom(Bookmark bookmark) => bookmark.Offset;

    public override Reading Read(FileContent content)
    {
        // Only in UTF-8 is the end of a file read by itself.
        var isUtf8 = content.From > 0 || TextFile.IsUtf8(content.Bytes);
        var text = isUtf8
            ? TextFile.Clean(Encoding.UTF8.GetString(content.Bytes))
            : TextFile.DecodeStart(content.Bytes);
        var isDamaged = isUtf8 && !Utf8.IsValid(content.Bytes);
        var lines = (text.Contains('\0') ? MixedEncodings.Mark(text) : text).Split('\n');
        var scan = definition.UsesHeadings
            ? HeadingScanner.Scan(lines, isFinal: false, definition.Parsing)
            : EntryScanner.Scan(lines);
        var linesBefore = content.From > 0 ? content.Since.Line : 0;
        var entries = scan.Entries.ConvertAll(raw => ToEntry(raw, linesBefore, isDamaged));
        var offset = isUtf8
            ? content.From + Lines.StartOf<byte>(content.Bytes, scan.Resume, (byte)'\r', (byte)'\n')
            : 0;

        // A final CR may be half of a line end, which would then count twice.
        var canResume = isUtf8 && content.Bytes is not [.., (byte)'\r'] && !text.Contains('\0');
        return new Reading(entries, new Bookmark(
            content.Length,
            content.Hash,
            canResume ? offset : content.From,
            linesBefore + (canResume ? scan.Resume : 0),
            linesBefore + scan.Unfinished + 1 ?? 0));
    }

    public override IEnumerable<string> LegacyIds(Entry entry) =>
        (RawEntry)entry.Value is var raw && raw["id"] is { } id
        ? [id]
        : [SessionParser.EntryId(raw["timestamp"] ?? "", "agent", raw.BodyText), EntryReader.WriteId(raw)];

    public override async Task ValidateAsync(Entry entry)
    {
        try
        {
            if (definition.Validate is { } validate)
            {
                await ValidateAsync(
                    entry,
                    EntryReader.Entry((RawEntry)entry.Value, (int)entry.Line, Parsing),
                    validate,
                    definition.OnReject);
            }
        }
        catch (Refusal refusal)
        {
            entry.Problem = refusal.Message;
        }
    }

    public override async Task<string> ApplyAsync(
        Entry entry, string fullPath, Agent agent, CancellationToken cancellationToken)
    {
        var raw = (RawEntry)entry.Value;
        if (!raw.IsWrite)
        {
            return await LogAsync(EntryReader.Entry(raw, (int)entry.Line, Parsing), agent, cancellationToken);
        }

        var write = EntryReader.Write(raw, (int)entry.Line);
        var key = await _writes.ApplyAsync(write, agent, cancellationToken);
        var done = write.Operation switch { WriteOperations.Insert => "Created", WriteOperations.Update => "Updated", _ => "Deleted" };
        return key.Length == 0 ? $"{done} a row." : $"{done} row {Refusal.Quote(key)}.";
    }

    private Entry ToEntry(RawEntry raw, long linesBefore, bool isDamaged)
    {
        var content = new StringBuilder(256);
        foreach (var (name, value) in raw.Headers)
        {
            content.Append(name).Append(':').Append(value).Append('\n');
        }

        // White space that editors add or strip does not make an entry new.
        var text = content.Append('\n').AppendJoin('\n', raw.Body.Select(line => line.TrimEnd())).ToString().TrimEnd();
        var limit = store.Definitions.Options.EntryBytes;
        var problem = text.Length > limit / 3 && Encoding.UTF8.GetByteCount(text) is var size && size > limit
            ? $"The entry is too large: {size} bytes, and the limit (limits.entryBytes) is {limit}. Split it into several."
            : text.Contains(
                MixedEncodings.Sign) ? "The entry is in UTF-16, but the file began in UTF-8. Write it again in UTF-8."
            : isDamaged && text.Contains('\uFFFD') ? "The entry is not valid UTF-8. Write it again in that encoding."
            : null;

        // An entry that is refused for its form is another one once that has been put right.
        var isSound = raw.End == EntryEnd.Closed || (raw.End == EntryEnd.Interrupted && !raw.IsWrite);
        var what = raw.IsWrite ? $"{raw["op"]} {raw["table"]} {raw["target"]}" : raw["type"];
        return new Entry(isSound || raw.Headers.Count == 0 ? text : $"{text}\n{raw.End}", raw)
        {
            Id = raw["id"],
            Line = linesBefore + raw.Start + 1,
            LastLine = linesBefore + raw.Last + 1,
            Label = $"{raw["id"]} {raw["timestamp"]} {what}".Trim(),
            Problem = problem,
        };
    }

    private async Task<string> LogAsync(SessionEntry entry, Agent agent, CancellationToken cancellationToken)
    {
        var log = definition.Log ?? throw new Refusal(
            $"Entries of type {Refusal.Quote(entry.Type)} are not stored here. Only `type: write` is.");
        var table = await store.Catalog.GetAsync(log.Table, cancellationToken);
        var fields = new Dictionary<string, string?>
        {
            ["type"] = entry.Type,
            ["timestamp"] = entry.Timestamp,
            ["body"] = entry.Body,
            ["entry_id"] = entry.Id,
            ["source_file"] = agent.Source,
            ["tags"] = entry.Tags.Count == 0
                ? null
                : $"[{string.Join(',', entry.Tags.Select(tag => RowJson.AppendValue(new(), tag)))}]",
        };
        Array.ForEach(LoggedHeaders, name => fields[name] = entry.Headers.GetValueOrDefault(name));
        var values = Row.Empty;
        foreach (var (name, text) in fields.Where(field => field.Value is not null && table.Has(field.Key)))
        {
            values = values.With(table.Column(name).Name, ColumnValues.Convert(table, table.Column(name), text));
        }

        if (log.Own is { } own)
        {
            values = values.With(table.Column(own).Name, agent.Key ?? throw new Refusal(
                "Entries can only be stored from the folder of the entity that they belong to."));
        }

        store.Historian.Author = new Author(agent.Source, entry.Headers.GetValueOrDefault("reason"));
        var draft = await store.Writer.DraftAsync(table.Name, values, cancellationToken);
        return await store.Writer.InsertAsync(draft, InsertMode.Plain, cancellationToken) is null
            ? throw new Refusal($"A rule of `{table.Name}` left the entry out.")
            : $"Stored in `{table.Name}`.";
    }
}

/// <summary>
/// Windows PowerShell appends UTF-16 to any file. Read as UTF-8, such lines have a NUL beside each letter.
/// </summary>
internal static class MixedEncodings
{
    public const char Sign = '\uFDD0';

    /// <summary>
    /// The text with such lines readable enough for their entries to be found, and their values marked.
    /// </summary>
    public static string Mark(string text) => string.Join('\n', text.Split('\n').Select(line =>
        line.AsSpan().Count('\0') * 3 < line.Length ? line
        : line.Replace("\0", "").TrimStart('\uFFFD') is var plain && plain.Contains(':') ? plain + Sign
        : plain));
}
