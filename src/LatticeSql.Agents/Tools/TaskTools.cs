using System.ComponentModel;
using System.Text.Json.Nodes;
using LatticeSql.Agents.Storage;
using Microsoft.Extensions.AI;

namespace LatticeSql;

/// <summary>The queue's tools, for any <see cref="IChatClient"/> and for the MCP server.</summary>
public sealed class TaskTools
{
    private const int MostListed = 40;
    private const int RoomForResult = 2;

    private readonly AgentRuntime _runtime;

    private TaskTools(AgentRuntime runtime) => _runtime = runtime;

    /// <summary><c>task_add</c>, <c>task_list</c>, <c>task_get</c> and <c>task_cancel</c>.</summary>
    public static IReadOnlyList<AIFunction> Create(AgentRuntime runtime)
    {
        var tools = new TaskTools(runtime);
        return
        [
            LatticeTools.Define(runtime.Db, "task_add", tools.AddAsync, isReadOnly: false),
            LatticeTools.Define(runtime.Db, "task_list", tools.ListAsync, isReadOnly: true),
            LatticeTools.Define(runtime.Db, "task_get", tools.GetAsync, isReadOnly: true),
            LatticeTools.Define(runtime.Db, "task_cancel", tools.CancelAsync, isReadOnly: false),
        ];
    }

    private static JsonObject Brief(AgentTask task) => new()
    {
        ["id"] = task.Id,
        ["agent"] = task.Agent,
        ["title"] = Markdown.Truncate(task.Title, 120, "…"),
        ["status"] = Stored.Word(task.Status),
    };

    [Description("Adds a task for one of the runtime's agents, which a worker then does. It gives the task's id.")]
    private async Task<string> AddAsync(
        [Description("The agent's slug; task_list names them.")] string agent,
        string title,
        string? description = null,
        [Description("From 1, which goes first, to 10.")] int priority = NewTask.UsualPriority,
        CancellationToken cancellationToken = default)
    {
        var task = new NewTask(agent, title) { Description = description, Priority = priority };
        return Brief(await _runtime.Tasks.AddAsync(task, cancellationToken)).ToJsonString(Stored.Plain);
    }

    [Description("Lists the runtime's agents and its latest tasks.")]
    private async Task<string> ListAsync(
        string? agent = null,
        [Description("todo, in_progress, retrying, done, failed or cancelled.")] string? status = null,
        [Description("Leaves out this many first.")] int offset = 0,
        CancellationToken cancellationToken = default)
    {
        var filter = new TaskFilter
        {
            Agent = agent,
            Status = status is null ? null : TaskStates.Parse(status),
            NewestFirst = true,
            Limit = MostListed + 1,
            Skip = Math.Max(0, offset),
        };
        var tasks = await _runtime.Tasks.ListAsync(filter, cancellationToken);
        var agents = await _runtime.Agents.ListAsync(cancellationToken);
        var answer = new JsonObject
        {
            ["agents"] = new JsonArray([.. agents.Select(known => JsonValue.Create(known.Definition.Slug))]),
            ["tasks"] = new JsonArray([.. tasks.Take(MostListed).Select(Brief)]),
        };
        if (tasks.Count > MostListed)
        {
            answer["note"] = $"There are more. Go on with offset {filter.Skip + MostListed}.";
        }

        return answer.ToJsonString(Stored.Plain);
    }

    [Description("Shows a task: where it stands, why it waits, and its result or error.")]
    private async Task<string> GetAsync(
        string id,
        [Description("The character of a long result at which to go on.")] int start = 0,
        CancellationToken cancellationToken = default)
    {
        var task = await _runtime.Tasks.GetAsync(id, cancellationToken);
        var (answer, result) = (Brief(task), task.Result ?? "");
        var rest = result[Math.Clamp(start, 0, result.Length)..];
        var shown = Markdown.Truncate(rest, _runtime.Db.Options.AnswerCharacters / RoomForResult, "");
        (answer["waiting"], answer["error"]) = (task.Waiting, Stored.Brief(task.Error));
        answer["result"] = task.Result is null ? null : shown;
        if (shown.Length < rest.Length)
        {
            answer["note"] = $"The result is cut. Go on with start {result.Length - rest.Length + shown.Length}.";
        }

        return answer.ToJsonString(Stored.Plain);
    }

    [Description("Calls a task off, and stops its run.")]
    private async Task<string> CancelAsync(string id, CancellationToken cancellationToken = default) =>
        Brief(await _runtime.Tasks.CancelAsync(id, cancellationToken)).ToJsonString(Stored.Plain);
}
