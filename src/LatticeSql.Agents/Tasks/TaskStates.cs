using LatticeSql.Agents.Storage;

namespace LatticeSql;

/// <summary>The words for states, as the tables, the tools and the command line have them.</summary>
internal static class TaskStates
{
    /// <summary>Such as <c>in_progress</c>.</summary>
    public static string ToWord(this TaskState state) => Stored.Word(state);

    /// <summary>Such as <c>succeeded</c>.</summary>
    public static string ToWord(this RunState state) => Stored.Word(state);

    /// <summary>Such as <c>tool_call</c>.</summary>
    public static string ToWord(this TranscriptKind kind) => Stored.Word(kind);

    /// <summary>The state that a word names, in any case.</summary>
    public static TaskState Parse(string word)
    {
        var states = Enum.GetValues<TaskState>().ToDictionary(ToWord, StringComparer.OrdinalIgnoreCase);
        return states.TryGetValue(word, out var state) ? state : throw new LatticeException(
            $"'{Stored.Brief(word)}' is no status. Use one of: {string.Join(", ", states.Keys)}.");
    }
}
