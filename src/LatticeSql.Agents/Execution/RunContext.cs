using LatticeSql.Agents.Execution;
using Microsoft.Extensions.AI;

namespace LatticeSql;

/// <summary>A way to do an agent's tasks.</summary>
public interface IAgentAdapter
{
    /// <summary>Does a task, and returns its result.</summary>
    /// <param name="run">The task, and all that the agent has for it.</param>
    /// <param name="cancellationToken">
    /// Cancelled on a timeout, a lost lease, a cancelled task or the worker's end.
    /// </param>
    /// <remarks>
    /// An exception fails the run. It is retried unless it is a lasting <see cref="ServiceException"/>.
    /// </remarks>
    Task<string> RunAsync(RunContext run, CancellationToken cancellationToken);
}

/// <summary>What an adapter has for one run.</summary>
public sealed class RunContext
{
    internal RunContext(RunScope scope, string memory, string? prompt, IReadOnlyList<AIFunction> tools)
    {
        (Scope, Memory, Tools) = (scope, memory, tools);
        Instructions = Join(Claim.Agent.SystemPrompt, memory);
        Prompt = prompt ?? Join(Claim.Task.Title, Claim.Task.Description, Claim.Task.Context);
    }

    /// <summary>The agent, the task and the run.</summary>
    public TaskClaim Claim => Scope.Claim;

    /// <summary>The agent's system prompt and its context pack.</summary>
    public string Instructions { get; }

    /// <summary>The task's title, description and context, or a message after its conversation.</summary>
    public string Prompt { get; }

    /// <summary>
    /// Lattice's tools under the agent's policy, and the application's. None acts once the lease is lost.
    /// </summary>
    public IReadOnlyList<AIFunction> Tools { get; }

    internal RunScope Scope { get; }

    internal string Memory { get; }

    /// <summary>A client whose calls fall back, are held to the budgets, and enter the run's transcript.</summary>
    /// <param name="purpose">
    /// Chooses by <see cref="ModelOptions.Routing"/>. With none, it is the run's own model.
    /// </param>
    public IChatClient Chat(string? purpose = null) => purpose is null
        ? new RoutedChatClient(Scope, Claim.Agent.Model, Claim.Task.Purpose ?? ModelOptions.UsualPurpose)
        : new RoutedChatClient(Scope, null, purpose);

    internal static string Join(params string?[] parts) =>
        string.Join("\n\n", parts.Where(part => !string.IsNullOrWhiteSpace(part)));
}
