using System.IO.Hashing;
using System.Runtime.InteropServices;
using LatticeSql.Writeback.Policy;

namespace LatticeSql.Writeback.Entries;

/// <summary>A complete entry of any format.</summary>
/// <param name="content">All that it says, in a form that line ends and encodings do not change.</param>
/// <param name="value">What its inbox made of it.</param>
internal sealed class Entry(string content, object value)
{
    public string Hash { get; } = Convert.ToHexStringLower(XxHash128.Hash(MemoryMarshal.AsBytes(content.AsSpan())));

    public object Value => value;

    /// <summary>Its place among the file's entries with the same content, from 1.</summary>
    public int Number { get; set; } = 1;

    /// <summary>What the ledger knows it by.</summary>
    public string Key => Number == 1 ? Hash : $"{Hash}#{Number}";

    /// <summary>An identity that its writer gave it. Only one entry of a file is stored under each.</summary>
    public string? Id { get; init; }

    /// <summary>The number of its first line, or 0 if the format does not tell.</summary>
    public long Line { get; init; }

    /// <summary>What its receipt calls it.</summary>
    public string Label { get; init; } = "";

    /// <summary>Why it is refused, if that is known before it is tried.</summary>
    public string? Problem { get; set; }

    /// <summary>Run once its refusal is committed.</summary>
    public Action? OnRefused { get; set; }
}

/// <summary>The complete entries of some content, and where that leaves the file.</summary>
internal sealed record Reading(List<Entry> Entries, Bookmark Bookmark);

/// <summary>One writeback definition at work: how its files are read, and how an entry of theirs is stored.</summary>
internal abstract class Inbox(Glob files, WritebackDefinition definition)
{
    public Glob Files => files;

    public WritebackDefinition Definition => definition;

    /// <summary>Whether a user's code sees each entry, which then gets a transaction of its own.</summary>
    public abstract bool RunsUserCode { get; }

    /// <summary>
    /// Whether a second entry with an id that is taken is a mistake, and not just the same entry again.
    /// </summary>
    public abstract bool RefusesReusedIds { get; }

    /// <summary>From which byte it needs a file that has grown since a bookmark.</summary>
    public abstract long NeedsFrom(Bookmark bookmark);

    public abstract Reading Read(FileContent content);

    /// <summary>The ids under which latticesql may have noted an entry as seen.</summary>
    public abstract IEnumerable<string> LegacyIds(Entry entry);

    /// <summary>Asks the user's validation, and notes a refusal on the entry.</summary>
    public abstract Task ValidateAsync(Entry entry);

    /// <summary>Stores an entry, in the ledger's transaction, or throws.</summary>
    /// <returns>What was done, for the receipt.</returns>
    public abstract Task<string> ApplyAsync(
        Entry entry, string fullPath, Agent agent, CancellationToken cancellationToken);

    protected async Task ValidateAsync<T>(
        Entry entry, T value, Func<T, Task<Validation>> validate, Action<T, Validation>? onReject)
    {
        var verdict = await validate(value);
        if (!verdict.Pass || !(verdict.Score >= definition.RejectBelow))
        {
            entry.Problem = verdict.Reason ?? (verdict.Pass
                ? FormattableString.Invariant(
                    $"Its score of {verdict.Score} is below {definition.RejectBelow}. Improve it.")
                : "It did not pass validation. Correct it.");
            entry.OnRefused = () => onReject?.Invoke(value, verdict);
        }
    }
}
