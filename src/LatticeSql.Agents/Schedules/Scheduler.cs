using LatticeSql.Agents.Storage;
using LatticeSql.Agents.Workflows;

namespace LatticeSql;

/// <summary>The schedules, which any worker fires.</summary>
/// <remarks>An action is taken in the transaction that moves the schedule on, and so once for each firing.</remarks>
public sealed class Scheduler
{
    private static readonly TimeSpan Late = TimeSpan.FromMinutes(1);

    private readonly RuntimeStore _store;
    private readonly AgentRegistry _agents;
    private readonly TaskQueue _tasks;
    private readonly WorkflowEngine _workflows;
    private readonly ConnectorRegistry _connectors;

    internal Scheduler(
        RuntimeStore store, AgentRegistry agents, TaskQueue tasks, WorkflowEngine workflows,
        ConnectorRegistry connectors)
    {
        (_store, _agents, _tasks, _workflows, _connectors) = (store, agents, tasks, workflows, connectors);
        Table = new(store, Tables.Schedule, "schedule");
    }

    internal DefinitionTable<ScheduleDefinition> Table { get; }

    /// <summary>
    /// Adds a schedule, or replaces the one with its slug. Unless its times change, it keeps its place.
    /// </summary>
    public Task RegisterAsync(ScheduleDefinition schedule, CancellationToken cancellationToken = default) =>
        PutAsync(schedule, isConfigured: false, cancellationToken);

    /// <summary>All schedules, by slug.</summary>
    public async Task<IReadOnlyList<RegisteredSchedule>> ListAsync(CancellationToken cancellationToken = default) =>
        [.. (await Table.ListAsync(cancellationToken)).Select(Read)];

    /// <summary>Switches a schedule off. The firings of a cron line are not made up for.</summary>
    public Task PauseAsync(string slug, CancellationToken cancellationToken = default) =>
        SwitchAsync(slug, isPaused: true, cancellationToken);

    /// <summary>Switches it on again.</summary>
    public Task ResumeAsync(string slug, CancellationToken cancellationToken = default) =>
        SwitchAsync(slug, isPaused: false, cancellationToken);

    /// <summary>Soft-deletes a schedule.</summary>
    public Task RemoveAsync(string slug, CancellationToken cancellationToken = default) =>
        _store.WriteAsync(() => Table.SetAsync(slug, "deleted_at", _store.Now, cancellationToken), cancellationToken);

    internal Task PutAsync(ScheduleDefinition schedule, bool isConfigured, CancellationToken cancellationToken)
    {
        schedule.Check();
        return _store.WriteAsync(
            async () =>
            {
                await CheckActionAsync(schedule, cancellationToken);

                // A one-time schedule that was removed and comes back has still fired.
                var row = await Table.Rows.GetAsync(schedule.Slug, cancellationToken);
                var keepsPlace = row is not null && TimesOf(Read(row).Definition) == TimesOf(schedule)
                    && (row["deleted_at"] is null || schedule.Cron is null);
                var next = keepsPlace ? row!["next_at"]
                    : schedule.RunAt is { } once ? Stored.Time(once)
                    : schedule.After(_store.Now);
                await Table.PutAsync(
                    schedule.Slug, schedule, Row.From(new { next_at = next }), isConfigured, cancellationToken);
            },
            cancellationToken);
    }

    /// <summary>Call it in a turn of the store.</summary>
    internal async Task FireDueAsync(CancellationToken cancellationToken)
    {
        var now = _store.Now;
        var due = Query.All.Where(Filter.Lte("next_at", now), Filter.Eq("is_paused", 0)).Live().OrderBy("next_at");
        foreach (var (schedule, _, at, last) in (await Table.Rows.QueryAsync(due, cancellationToken)).Select(Read))
        {
            var next = schedule.After(now);
            var hasFiringOnTime = now - at <= Late || schedule.After(now - Late) <= now;
            var miss = schedule.SkipsMissed && !hasFiringOnTime
                ? "No worker was running at the time."
                : await TryFireAsync(new(schedule, at!.Value), cancellationToken);
            await Table.Rows.UpdateAsync(
                schedule.Slug, new { next_at = next, last_at = miss is null ? now : last }, cancellationToken);
            if (miss is not null)
            {
                await _store.RecordAsync(new ScheduleMissed(schedule, at!.Value, miss), cancellationToken);
            }
        }
    }

    private static (string?, string?, DateTimeOffset?) TimesOf(ScheduleDefinition schedule) =>
        (schedule.Cron, schedule.TimeZone, schedule.RunAt);

    private static RegisteredSchedule Read(Row row) => new(
        DefinitionTable<ScheduleDefinition>.Read(row),
        row.Get<bool>("is_paused"),
        row.Get<bool>("is_paused") ? null : row.Get<DateTimeOffset?>("next_at"),
        row.Get<DateTimeOffset?>("last_at"));

    private Task SwitchAsync(string slug, bool isPaused, CancellationToken cancellationToken) => _store.WriteAsync(
        async () =>
        {
            var old = Read(await Table.GetAsync(slug, cancellationToken));
            await Table.SetAsync(slug, "is_paused", isPaused, cancellationToken);
            if (old.IsPaused && old.Definition.After(_store.Now) is { } next)
            {
                await Table.SetAsync(slug, "next_at", next, cancellationToken);
            }
        },
        cancellationToken);

    private async Task CheckActionAsync(ScheduleDefinition schedule, CancellationToken cancellationToken)
    {
        if (schedule.Action == ScheduleDefinition.Wakeup)
        {
            schedule.ToTask().Check();
            await _agents.Table.GetAsync(schedule.ToTask().Agent, cancellationToken);
        }
        else if (schedule.Action == ScheduleDefinition.RunWorkflow)
        {
            var row = await _workflows.Table.GetAsync(schedule.Required("workflowSlug"), cancellationToken);
            StepGraph.CheckVariables(DefinitionTable<WorkflowDefinition>.Read(row), [.. schedule.Values.Keys]);
        }
    }

    /// <summary>Returns why the action could not be taken, which must not hold up the other schedules.</summary>
    private async Task<string?> TryFireAsync(ScheduleFired fired, CancellationToken cancellationToken)
    {
        var schedule = fired.Schedule;
        try
        {
            await _store.WriteAsync(
                async () =>
                {
                    await _store.RecordAsync(fired, cancellationToken);
                    await (schedule.Action switch
                    {
                        ScheduleDefinition.Wakeup => _tasks.AddAsync(schedule.ToTask(), cancellationToken),
                        ScheduleDefinition.RunWorkflow =>
                            _workflows.StartAsync(
                                schedule.Required("workflowSlug"), schedule.Values, cancellationToken),
                        ScheduleDefinition.SyncConnector =>
                            _connectors.RequestAsync(schedule.Required("connector"), cancellationToken),
                        _ => _store.AnnounceAsync(new ScheduledAction(schedule)),
                    });
                },
                cancellationToken);
            return null;
        }
        catch (LatticeException error) when (!error.IsTransient)
        {
            return error.Message;
        }
    }
}
