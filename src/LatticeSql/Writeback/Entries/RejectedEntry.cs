namespace LatticeSql;

/// <summary>An entry that an agent wrote, and that was not stored.</summary>
public sealed class RejectedEntry
{
    internal RejectedEntry(Row stored)
    {
        (Id, File, Line) = (stored.Get<long>("seq"), stored.Text("path"), stored.Get<int>("line"));
        (Label, Reason, At) = (stored.Text("label"), stored.Text("detail"), stored.Get<DateTimeOffset>("at"));
    }

    /// <summary>Its number. Later entries have higher ones.</summary>
    public long Id { get; }

    /// <summary>The path of the agent's file under the output folder.</summary>
    public string File { get; }

    /// <summary>The line on which it started, or 0.</summary>
    public int Line { get; }

    /// <summary>What it asked for, in a few words.</summary>
    public string Label { get; }

    /// <summary>What the agent was told.</summary>
    public string Reason { get; }

    /// <summary>When.</summary>
    public DateTimeOffset At { get; }
}
