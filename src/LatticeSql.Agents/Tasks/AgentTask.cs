namespace LatticeSql;

/// <summary>
/// Where a task or a workflow's run stands. It is stored and printed in lower case, as <c>in_progress</c>.
/// </summary>
public enum TaskState
{
    /// <summary>It waits for its turn.</summary>
    Todo,

    /// <summary>It is being worked on.</summary>
    InProgress,

    /// <summary>A run has failed, and the next is not due yet.</summary>
    Retrying,

    /// <summary>It has its result.</summary>
    Done,

    /// <summary>It has been given up.</summary>
    Failed,

    /// <summary>It was called off.</summary>
    Cancelled,
}

/// <summary>A task as it was when it was read.</summary>
public sealed class AgentTask
{
    internal AgentTask(Row row) => Row = row;

    /// <summary>Its id. Calls take the start of it too.</summary>
    public string Id => Row.Text("id");

    /// <inheritdoc cref="NewTask.Agent"/>
    public string Agent => Row.Text("agent");

    /// <inheritdoc cref="NewTask.Title"/>
    public string Title => Row.Text("title");

    /// <inheritdoc cref="NewTask.Description"/>
    public string? Description => Row.Get<string?>("description");

    /// <inheritdoc cref="NewTask.Context"/>
    public string? Context => Row.Get<string?>("context");

    /// <inheritdoc cref="NewTask.Priority"/>
    public int Priority => Row.Get<int>("priority");

    /// <inheritdoc cref="NewTask.Purpose"/>
    public string? Purpose => Row.Get<string?>("purpose");

    /// <summary>Where it stands.</summary>
    public TaskState Status => Row.Get<TaskState>("status");

    /// <summary>Whether it is done, failed or cancelled, which is for good.</summary>
    public bool HasEnded => FinishedAt is not null;

    /// <summary>Why it is not being worked on, if there is more to that than its turn.</summary>
    public string? Waiting { get; internal init; }

    /// <summary>The agent's answer, once it is done.</summary>
    public string? Result => Row.Get<string?>("result");

    /// <summary>Why its last run failed, unless it has been done since.</summary>
    public string? Error => Row.Get<string?>("error");

    /// <summary>How many of its runs have failed.</summary>
    public int Failures => Row.Get<int>("failures");

    /// <summary>When the next run is due, while it is retrying.</summary>
    public DateTimeOffset? RetryAt => Row.Get<DateTimeOffset?>("retry_at");

    /// <inheritdoc cref="NewTask.ParentId"/>
    public string? ParentId => Row.Get<string?>("parent_id");

    /// <summary>How many tasks come before it in its chain.</summary>
    public int Depth => Row.Get<int>("depth");

    /// <summary>The workflow's run of which it is a step.</summary>
    public string? WorkflowRunId => Row.Get<string?>("workflow_run_id");

    /// <summary>The channel whose message has started it.</summary>
    public string? Channel => Row.Text("channel") is not "" and var name ? name : null;

    /// <summary>When it was added.</summary>
    public DateTimeOffset CreatedAt => Row.Get<DateTimeOffset>("created_at");

    /// <summary>When it ended.</summary>
    public DateTimeOffset? FinishedAt => Row.Get<DateTimeOffset?>("finished_at");

    internal Row Row { get; }
}

/// <summary>Which tasks to list.</summary>
public sealed record TaskFilter
{
    /// <summary>Only this agent's.</summary>
    public string? Agent { get; init; }

    /// <summary>Only those that stand so.</summary>
    public TaskState? Status { get; init; }

    /// <summary>Whether the last that was added comes first.</summary>
    public bool NewestFirst { get; init; }

    /// <summary>No more than this many.</summary>
    public int Limit { get; init; } = int.MaxValue;

    /// <summary>Leaves out this many first.</summary>
    public int Skip { get; init; }
}
