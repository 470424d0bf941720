namespace LatticeSql;

/// <summary>An event as the activity log keeps it, whichever process raised it.</summary>
/// <param name="Id">Its number, which grows.</param>
/// <param name="CreatedAt">When it happened.</param>
/// <param name="Event">Its name.</param>
/// <param name="Agent">The agent that it is about.</param>
/// <param name="Subject">The id or name of the task, run, schedule or secret.</param>
/// <param name="Summary">A few words.</param>
public sealed record ActivityEntry(
    long Id, DateTimeOffset CreatedAt, string Event, string? Agent, string? Subject, string? Summary);
