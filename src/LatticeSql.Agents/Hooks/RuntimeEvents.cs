using LatticeSql.Agents.Storage;

namespace LatticeSql;

/// <summary>Something that has happened. Derive from it for events of your own.</summary>
/// <param name="Name">Its name, such as <c>task.created</c>.</param>
public abstract record RuntimeEvent(string Name)
{
    internal virtual (string? Agent, string? Subject, string? Summary) LogEntry => default;
}

/// <summary><c>task.created</c>.</summary>
public sealed record TaskCreated(AgentTask Task) : RuntimeEvent("task.created")
{
    internal override (string?, string?, string?) LogEntry => (Task.Agent, Task.Id, Task.Title);
}

/// <summary><c>task.done</c>, <c>task.failed</c> and <c>task.cancelled</c>.</summary>
public sealed record TaskEnded(AgentTask Task) : RuntimeEvent($"task.{Stored.Word(Task.Status)}")
{
    internal override (string?, string?, string?) LogEntry => (Task.Agent, Task.Id, Task.Error ?? Task.Title);
}

/// <summary><c>agent.wakeup</c>: a run has started.</summary>
public sealed record AgentWoken(AgentRun Run, AgentTask Task) : RuntimeEvent("agent.wakeup")
{
    internal override (string?, string?, string?) LogEntry => (Run.Agent, Run.Id, Task.Title);
}

/// <summary><c>run.completed</c>, however it has ended.</summary>
public sealed record RunCompleted(AgentRun Run) : RuntimeEvent("run.completed")
{
    internal override (string?, string?, string?) LogEntry =>
        (Run.Agent, Run.Id, $"{Stored.Word(Run.Status)}{(Run.Error is null ? "" : ": ")}{Run.Error}");
}

/// <summary><c>agent.registered</c>, <c>agent.paused</c>, <c>agent.resumed</c> and <c>agent.removed</c>.</summary>
public sealed record AgentChanged(string Name, string Agent) : RuntimeEvent(Name)
{
    internal override (string?, string?, string?) LogEntry => (Agent, null, null);
}

/// <summary><c>budget.warning</c>: once for each month and limit.</summary>
public sealed record BudgetWarning(BudgetUse Budget) : RuntimeEvent("budget.warning")
{
    internal override (string?, string?, string?) LogEntry => (Budget.Agent, null, Budget.ToString());
}

/// <summary><c>budget.exceeded</c>: once for each month and limit.</summary>
public sealed record BudgetExceeded(BudgetUse Budget) : RuntimeEvent("budget.exceeded")
{
    internal override (string?, string?, string?) LogEntry => (Budget.Agent, null, Budget.ToString());
}

/// <summary><c>schedule.fired</c>.</summary>
/// <param name="Schedule">The schedule.</param>
/// <param name="Due">When it was to fire.</param>
public sealed record ScheduleFired(ScheduleDefinition Schedule, DateTimeOffset Due) : RuntimeEvent("schedule.fired")
{
    internal override (string?, string?, string?) LogEntry => (null, Schedule.Slug, $"{Schedule.Action}, due {Due:u}");
}

/// <summary>A schedule's action that is not the runtime's own, under the action's name.</summary>
public sealed record ScheduledAction(ScheduleDefinition Schedule) : RuntimeEvent(Schedule.Action);

/// <summary><c>schedule.missed</c>: a firing was skipped as late, or its action could not be taken.</summary>
public sealed record ScheduleMissed(ScheduleDefinition Schedule, DateTimeOffset Due, string Reason)
    : RuntimeEvent("schedule.missed")
{
    internal override (string?, string?, string?) LogEntry => (null, Schedule.Slug, Reason);
}

/// <summary><c>workflow.started</c>.</summary>
public sealed record WorkflowStarted(WorkflowRun Run) : RuntimeEvent("workflow.started")
{
    internal override (string?, string?, string?) LogEntry => (null, Run.Id, Run.Workflow.Slug);
}

/// <summary><c>workflow.completed</c>, <c>workflow.failed</c> and <c>workflow.cancelled</c>.</summary>
public sealed record WorkflowEnded(WorkflowRun Run)
    : RuntimeEvent(Run.Status == TaskState.Done ? "workflow.completed" : $"workflow.{Stored.Word(Run.Status)}")
{
    internal override (string?, string?, string?) LogEntry => (null, Run.Id, Run.Error ?? Run.Workflow.Slug);
}

/// <summary><c>user.created</c>.</summary>
public sealed record UserCreated(RuntimeUser User) : RuntimeEvent("user.created")
{
    internal override (string?, string?, string?) LogEntry => (null, User.Id, null);
}

/// <summary><c>secret.created</c>, <c>.updated</c>, <c>.rotated</c>, <c>.accessed</c> and <c>.deleted</c>.</summary>
/// <param name="Name">The event's name.</param>
/// <param name="Secret">The secret's name.</param>
/// <param name="Environment">Its environment.</param>
/// <param name="Agent">For whom it was read, if that was said.</param>
public sealed record SecretEvent(string Name, string Secret, string Environment, string? Agent) : RuntimeEvent(Name)
{
    internal override (string?, string?, string?) LogEntry => (Agent, Secret, Environment);
}

/// <summary><c>audit.write</c>: what <see cref="Lattice.Audit"/> raises. Nobody waits for its handlers.</summary>
public sealed record AuditWritten(AuditEvent Write) : RuntimeEvent("audit.write");
