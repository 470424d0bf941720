using System.Diagnostics;

namespace LatticeSql.Agents.Execution;

/// <summary>
/// A run's span, by OpenTelemetry's conventions for agents. Those of its calls and tools lie within it.
/// </summary>
internal static class Tracing
{
    public static ActivitySource Source { get; } = new(LatticeServices.TelemetryName);

    public static Activity? Start(TaskClaim claim) => Source.StartActivity($"invoke_agent {claim.Agent.Slug}")
        ?.SetTag("gen_ai.operation.name", "invoke_agent")
        .SetTag("gen_ai.agent.id", claim.Agent.Slug)
        .SetTag("gen_ai.agent.name", claim.Agent.Name ?? claim.Agent.Slug)
        .SetTag("lattice.task.id", claim.Task.Id)
        .SetTag("lattice.run.id", claim.Run.Id);
}
