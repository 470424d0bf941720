using Cronos;
using LatticeSql.Agents.Storage;

namespace LatticeSql;

/// <summary>Something that happens at set times. It has a <see cref="Cron"/> line or a <see cref="RunAt"/>.</summary>
/// <param name="Slug">Its key: letters, digits, <c>-</c> and <c>_</c>.</param>
/// <param name="Action">
/// <c>agent.wakeup</c> adds a task, <c>workflow.run</c> starts a workflow, <c>connector.sync</c> syncs a connector, and
/// any other name is raised as an event.
/// </param>
public sealed record ScheduleDefinition(string Slug, string Action)
{
    internal const string Wakeup = "agent.wakeup";
    internal const string RunWorkflow = "workflow.run";
    internal const string SyncConnector = "connector.sync";

    /// <summary>Five fields, six with the seconds first, or a name such as <c>@daily</c>.</summary>
    public string? Cron { get; init; }

    /// <summary>The cron line's zone, such as <c>America/New_York</c>. UTC by default.</summary>
    public string? TimeZone { get; init; }

    /// <summary>The one time at which it fires.</summary>
    public DateTimeOffset? RunAt { get; init; }

    /// <summary>
    /// Whether a firing that is over a minute late is dropped. By default all missed ones fire as one.
    /// </summary>
    public bool SkipsMissed { get; init; }

    /// <summary>
    /// For a task <c>agentSlug</c>, <c>taskTitle</c>, <c>taskDescription</c> and <c>priority</c>. For a workflow
    /// <c>workflowSlug</c> and its variables. For a sync <c>connector</c>.
    /// </summary>
    public IReadOnlyDictionary<string, string>? ActionConfig { get; init; }

    internal IReadOnlyDictionary<string, string> Values => ActionConfig ?? new Dictionary<string, string>();

    internal static CronExpression ParseCron(string cron)
    {
        var fields = cron.Split(' ', '\t').Count(field => field != "");
        try
        {
            var parsed =
                CronExpression.Parse(cron.Trim(), fields == 6 ? CronFormat.IncludeSeconds : CronFormat.Standard);
            return parsed.GetNextOccurrence(DateTime.UnixEpoch) is null
                ? throw new LatticeException("This cron line never fires. Check its day and month.")
                : parsed;
        }
        catch (Exception error) when (error is CronFormatException or ArgumentException)
        {
            throw new LatticeException($"This is no cron line. {error.Message} Write it like \"0 9 * * 1-5\".");
        }
    }

    internal static TimeZoneInfo FindZone(string? name) =>
        name is null ? TimeZoneInfo.Utc
        : TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone) ? zone
        : throw new LatticeException($"'{name}' is no time zone on this machine. " + Spelling.Suggest(
            name, TimeZoneInfo.GetSystemTimeZones().Select(known => known.Id)));

    /// <summary>The first firing after a time, or null.</summary>
    internal DateTimeOffset? After(DateTimeOffset time) =>
        Cron is null ? null : ParseCron(Cron).GetNextOccurrence(time, FindZone(TimeZone))?.ToUniversalTime();

    internal NewTask ToTask() => new(Required("agentSlug"), Values.GetValueOrDefault("taskTitle", Slug))
    {
        Description = Values.GetValueOrDefault("taskDescription"),
        Priority = !Values.TryGetValue("priority", out var text) ? NewTask.UsualPriority
            : int.TryParse(text, out var priority) ? priority
            : 0,
    };

    internal string Required(string key) => Values.GetValueOrDefault(key)
        ?? throw new LatticeException($"The action {Action} needs '{key}' in its actionConfig. Add it.");

    internal void Check()
    {
        Stored.CheckSlug(Slug, "a schedule");
        if ((Cron is null) == (RunAt is null))
        {
            throw new LatticeException("A schedule has either a cron line or a runAt. Give it one of the two.");
        }

        After(DateTimeOffset.UnixEpoch);
    }
}

/// <summary>A schedule as it is registered.</summary>
/// <param name="Definition">What it is.</param>
/// <param name="IsPaused">Whether it is switched off.</param>
/// <param name="NextAt">When it fires next. Null while it is paused, and once a one-time schedule has fired.</param>
/// <param name="LastAt">When it fired last.</param>
public sealed record RegisteredSchedule(
    ScheduleDefinition Definition, bool IsPaused, DateTimeOffset? NextAt, DateTimeOffset? LastAt);
