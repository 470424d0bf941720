using LatticeSql.Agents.Storage;

namespace LatticeSql;

/// <summary>One run of a workflow, as it was when it was read.</summary>
public sealed class WorkflowRun
{
    private readonly Row _row;

    internal WorkflowRun(Row row, IEnumerable<Row> tasks)
    {
        _row = row;
        Workflow = DefinitionTable<WorkflowDefinition>.Read(row);
        Variables = Stored.FromJson<IReadOnlyDictionary<string, string>>(row.Text("variables_json"));
        Tasks = tasks.ToDictionary(task => task.Text("step"), task => new AgentTask(task));
    }

    /// <summary>Its id.</summary>
    public string Id => _row.Text("id");

    /// <summary>The workflow as it was when this run started.</summary>
    public WorkflowDefinition Workflow { get; }

    /// <summary>The values that it was started with.</summary>
    public IReadOnlyDictionary<string, string> Variables { get; }

    /// <summary>The tasks of the steps that have been reached, by step.</summary>
    public IReadOnlyDictionary<string, AgentTask> Tasks { get; }

    /// <summary>In progress, done, failed or cancelled.</summary>
    public TaskState Status => _row.Get<TaskState>("status");

    /// <summary>Why it failed.</summary>
    public string? Error => _row.Get<string?>("error");

    /// <summary>When it started.</summary>
    public DateTimeOffset CreatedAt => _row.Get<DateTimeOffset>("created_at");

    /// <summary>When it ended.</summary>
    public DateTimeOffset? FinishedAt => _row.Get<DateTimeOffset?>("finished_at");
}
