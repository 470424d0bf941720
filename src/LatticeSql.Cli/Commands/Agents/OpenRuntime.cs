using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands.Agents;

/// <summary>The runtime as the tool has it.</summary>
internal static class OpenRuntime
{
    /// <summary>Gives a command the usual flags, and an action on the config's runtime.</summary>
    public static Command OnRuntime(this Command command, Func<RuntimeCall, CancellationToken, Task> action)
    {
        command.SetAction(async (parsed, cancellationToken) =>
        {
            await using var db = await parsed.Definitions(needsAgents: true).OpenAsync(cancellationToken);
            db.PrintConfigWarnings();
            using var runtime = await OnAsync(db, cancellationToken);
            await action(new(parsed, runtime), cancellationToken);
        });
        return command.With(Flags.Config, Flags.Json);
    }

    public static Task<AgentRuntime> OnAsync(Lattice db, CancellationToken cancellationToken) => AgentRuntime.OpenAsync(
        db,
        new RuntimeOptions { Logger = new MessageLogger() }.WithAnthropic().WithOpenAI().WithOllama()
            .WithSlack().WithDiscord().WithWebhook().WithGoogle(),
        cancellationToken);
}
