using LatticeSql.Agents.Storage;

namespace LatticeSql;

/// <summary>Where a run stands.</summary>
public enum RunState
{
    /// <summary>It holds its agent.</summary>
    Running,

    /// <summary>It gave the task its result.</summary>
    Succeeded,

    /// <summary>It used up one of the task's attempts.</summary>
    Failed,

    /// <summary>Its task was called off.</summary>
    Cancelled,

    /// <summary>Its lease ran out. The task went back to the queue.</summary>
    Lost,

    /// <summary>Its worker was stopped, or a budget was used up. The task went back to the queue.</summary>
    Interrupted,
}

/// <summary>One attempt at a task, as it was when it was read.</summary>
public sealed class AgentRun
{
    private readonly Row _row;

    internal AgentRun(Row row) => _row = row;

    /// <summary>Its id.</summary>
    public string Id => _row.Text("id");

    /// <summary>Its task.</summary>
    public string TaskId => _row.Text("task_id");

    /// <summary>Its agent's slug.</summary>
    public string Agent => _row.Text("agent");

    /// <summary>Where it stands.</summary>
    public RunState Status => _row.Get<RunState>("status");

    /// <summary>The machine and the process that claimed it.</summary>
    public string Worker => _row.Text("worker");

    /// <summary>Why it did not succeed.</summary>
    public string? Error => _row.Get<string?>("error");

    /// <summary>When it was claimed.</summary>
    public DateTimeOffset StartedAt => _row.Get<DateTimeOffset>("started_at");

    /// <summary>When it ended.</summary>
    public DateTimeOffset? FinishedAt => _row.Get<DateTimeOffset?>("finished_at");

    /// <summary>What its calls have cost so far.</summary>
    public decimal CostCents => Stored.Cents(Count("nanos"));

    /// <summary>The tokens of its calls. Cache writes of both lengths are counted together.</summary>
    public TokenUsage Usage => new(Count("input_tokens"), Count("output_tokens"))
    {
        CacheRead = Count("cache_read_tokens"),
        CacheWrite = Count("cache_write_tokens"),
    };

    private long Count(string column) => _row.GetValueOrDefault(column) is null ? 0 : _row.Get<long>(column);
}

/// <summary>A task that has been taken, and the run that holds it.</summary>
public sealed class TaskClaim
{
    internal TaskClaim(AgentDefinition agent, AgentTask task, AgentRun run) => (Agent, Task, Run) = (agent, task, run);

    /// <summary>The agent.</summary>
    public AgentDefinition Agent { get; }

    /// <summary>The task.</summary>
    public AgentTask Task { get; }

    /// <summary>The run.</summary>
    public AgentRun Run { get; }
}

/// <summary>What a step of a transcript is.</summary>
public enum TranscriptKind
{
    /// <summary>The system prompt and the context pack.</summary>
    Instructions,

    /// <summary>The task's text.</summary>
    Task,

    /// <summary>What a model or a command said.</summary>
    Answer,

    /// <summary>The arguments that a model gave a tool.</summary>
    ToolCall,

    /// <summary>What the tool gave back.</summary>
    ToolResult,

    /// <summary>A call that failed.</summary>
    Error,
}

/// <summary>One step of a run.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Source">The model, tool or command.</param>
/// <param name="Content">Its text.</param>
/// <param name="CreatedAt">When it happened.</param>
public sealed record TranscriptStep(TranscriptKind Kind, string? Source, string Content, DateTimeOffset CreatedAt);
