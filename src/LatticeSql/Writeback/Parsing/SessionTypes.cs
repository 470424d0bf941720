using System.Text.Json.Serialization;

namespace LatticeSql;

/// <summary>One entry of a SESSION.md, of any type.</summary>
/// <param name="Id">Its <c>id</c> header, or else one made from its timestamp and its body.</param>
/// <param name="Type">Its type, in lower case and with an alias resolved.</param>
/// <param name="Timestamp">As it was written; it is not checked.</param>
/// <param name="Body">The text between the headers and the closing line, trimmed.</param>
public sealed record SessionEntry(string Id, string Type, string Timestamp, string Body)
{
    /// <summary>The line on which it starts, counted from 1 at the offset where parsing started.</summary>
    [JsonIgnore]
    public int Line { get; init; }

    /// <summary>
    /// Every header by its name in lower case, such as <c>project</c>, <c>task</c>, <c>severity</c>,
    /// <c>target_agent</c>, and for a write <c>op</c>, <c>table</c>, <c>target</c> and <c>reason</c>.
    /// </summary>
    public IReadOnlyDictionary<string, string> Headers { get; init; } = new Dictionary<string, string>();

    /// <summary>The <c>tags</c> header, written as <c>[a, b]</c> or without the brackets.</summary>
    public IReadOnlyList<string> Tags => Headers.GetValueOrDefault("tags", "").TrimStart('[').TrimEnd(']')
        .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
}

/// <summary>A change that an agent asks for.</summary>
/// <param name="Operation">One of insert (<c>create</c>), update, delete and reward.</param>
/// <param name="Table">The table.</param>
public sealed record SessionWrite(WriteOperations Operation, string Table)
{
    /// <summary>Its <c>id</c> header, or else one made from its operation, table, target and timestamp.</summary>
    /// <remarks>
    /// The made one is latticesql's, and is the same for two writes that differ only in their fields.
    /// </remarks>
    public string Id { get; init; } = "";

    /// <summary>As it was written; it is not checked.</summary>
    public string Timestamp { get; init; } = "";

    /// <summary>
    /// The row's key. Several key columns are joined by <c>:</c>, or given as a JSON object or array.
    /// </summary>
    public string? Target { get; init; }

    /// <summary>Why, for the history.</summary>
    public string? Reason { get; init; }

    /// <summary>The values as text, by column. They are converted to the columns' types when it is applied.</summary>
    public IReadOnlyDictionary<string, string?> Fields { get; init; } = new Dictionary<string, string?>();

    /// <inheritdoc cref="SessionEntry.Line"/>
    [JsonIgnore]
    public int Line { get; init; }

    /// <summary>The row's key where it is known exactly, in place of a target.</summary>
    internal Row? Key { get; init; }
}

/// <summary>An entry that cannot be read, by the line on which it starts.</summary>
public sealed record SessionError(int Line, string Message);

/// <summary>The complete entries of a text.</summary>
/// <param name="Entries">Those that can be read.</param>
/// <param name="NextOffset">
/// Where to go on once the text has grown, in UTF-16 code units: before any unfinished entry.
/// </param>
public sealed record Parsed<T>(IReadOnlyList<T> Entries, int NextOffset)
{
    /// <summary>Those that cannot be read.</summary>
    public IReadOnlyList<SessionError> Errors { get; init; } = [];
}

/// <summary>Which types of entry there are.</summary>
public sealed record SessionParseOptions
{
    /// <summary>The types. With null any type passes, and an alias must match exactly.</summary>
    public IReadOnlyList<string>? Types { get; init; } =
        ["event", "learning", "status", "correction", "discovery", "metric", "handoff", "write"];

    /// <summary>Other words for the types. A type that merely starts with one matches too.</summary>
    public IReadOnlyDictionary<string, string> Aliases { get; init; } = new Dictionary<string, string>
    {
        ["task_completion"] = "event",
        ["completion"] = "event",
        ["fix"] = "event",
        ["deploy"] = "event",
        ["note"] = "event",
        ["heartbeat"] = "status",
        ["bug"] = "discovery",
    };

    /// <summary>The type that a word stands for, or null.</summary>
    internal string? Resolve(string word)
    {
        var lower = word.ToLowerInvariant();
        if (Types?.Contains(lower, StringComparer.OrdinalIgnoreCase) == true)
        {
            return lower;
        }

        var spelt = lower.Replace('-', '_');
        string? byStart = null;
        foreach (var (alias, type) in Aliases)
        {
            if (spelt.StartsWith(alias.Replace('-', '_'), StringComparison.OrdinalIgnoreCase))
            {
                if (spelt.Length == alias.Length)
                {
                    return type;
                }

                byStart ??= type;
            }
        }

        return Types is null ? lower : byStart;
    }
}
