using System.CommandLine;

namespace LatticeSql.Cli.Commands;

internal static class RenderCommand
{
    public static Command Create()
    {
        var command =
            new Command("render", "Write the files that have changed.") { Flags.Config, Flags.Output, Flags.Json };
        command.SetAction(async (parsed, cancellationToken) =>
        {
            await OnePass.RunAsync(parsed, syncs: false, cleanup: null, cancellationToken);
        });
        return command;
    }
}
