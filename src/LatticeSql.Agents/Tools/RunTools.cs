using System.ComponentModel;
using System.Globalization;
using LatticeSql.Agents.Storage;
using Microsoft.Extensions.AI;

namespace LatticeSql.Agents.Tools;

/// <summary>The tools that only an agent at work has: its own memory, and handing work on.</summary>
internal sealed class RunTools(AgentRuntime runtime, AgentDefinition agent, AgentTask? task)
{
    private static readonly Dictionary<string, Permission> OwnMemory =
        new() { [Tables.Memory] = new() { Own = "agent" } };

    public static IEnumerable<AIFunction> ForAgent(AgentRuntime runtime, AgentDefinition agent)
    {
        var tools = new RunTools(runtime, agent, null);
        yield return LatticeTools.Define(runtime.Db, "remember", tools.RememberAsync, isReadOnly: false);
        yield return LatticeTools.Define(runtime.Db, "forget", tools.ForgetAsync, isReadOnly: false);
    }

    public static IEnumerable<AIFunction> ForRun(AgentRuntime runtime, TaskClaim claim) =>
        claim.Agent.DelegatesTo is [_, ..]
        ? [new RunTools(runtime, claim.Agent, claim.Task).Delegation()]
        : [];

    private AIFunction Delegation() => LatticeTools.Define(runtime.Db, "delegate", DelegateAsync, isReadOnly: false);

    [Description("Keeps a fact for your later runs, whose memory will show it.")]
    private Task<string> RememberAsync(
        [Description("One fact, complete in itself.")] string content, CancellationToken cancellationToken = default)
    {
        var fields = new Dictionary<string, string?>
        {
            ["content"] = string.IsNullOrWhiteSpace(content)
                ? throw new LatticeException("`content` is empty.")
                : content,
        };
        return ApplyAsync(new(WriteOperations.Insert, Tables.Memory) { Fields = fields }, cancellationToken);
    }

    [Description("Drops a remembered fact that no longer holds.")]
    private Task<string> ForgetAsync(
        [Description("The number after the fact.")] long id, CancellationToken cancellationToken = default) =>
            ApplyAsync(
        new(WriteOperations.Delete, Tables.Memory) { Target = id.ToString(CultureInfo.InvariantCulture) },
        cancellationToken);

    [Description("Adds a task for another agent. You do not get its result.")]
    private async Task<string> DelegateAsync(
        [Description("The agent's slug.")] string to,
        string title,
        [Description("All that it needs to know.")] string? description = null,
        CancellationToken cancellationToken = default)
    {
        var next = new NewTask(to, title) { Description = description, Priority = task!.Priority, ParentId = task.Id };
        return agent.DelegatesTo!.Contains(to)
            ? Row.From(new { ok = true, id = (await runtime.Tasks.AddAsync(next, cancellationToken)).Id }).ToString()
            : throw new LatticeException($"You may hand tasks only to: {string.Join(", ", agent.DelegatesTo!)}.");
    }

    private async Task<string> ApplyAsync(SessionWrite write, CancellationToken cancellationToken)
    {
        var result =
            await runtime.Db.ApplyWriteAsync(write, OwnMemory, $"agent:{agent.Slug}", agent.Slug, cancellationToken);
        return result.Ok
            ? Row.From(new { ok = true, id = result.RecordId }).ToString()
            : throw new LatticeException(result.Reason!);
    }
}
