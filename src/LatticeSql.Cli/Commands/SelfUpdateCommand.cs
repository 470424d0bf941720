using System.CommandLine;
using System.Text.Json.Nodes;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

internal static class SelfUpdateCommand
{
    private static readonly Option<bool> Check = Flags.Switch("--check", "Only say whether there is a newer release.");

    private static readonly Option<string> Source =
        Flags.Text("--source", "feed", "A NuGet feed's URL or folder. Default: those of your NuGet configuration.");

    public static Command Create()
    {
        var command = new Command("self-update", "Install the latest release of this tool.")
        {
            Check, Source, Flags.Json,
        };
        command.SetAction(async (parsed, cancellationToken) =>
        {
            var options = new UpdateOptions { DryRun = parsed.GetValue(Check), Source = parsed.GetValue(Source) };
            var result = await Updater.UpdateToolAsync(options, cancellationToken);

            // This tool's folder may be gone by now, so nothing below may need a library that is not loaded yet.
            if (parsed.GetValue(Flags.Json))
            {
                Json.Print(ToJson(result));
                return;
            }

            Out.Line(result.Packages is not [var (_, from, to)] ? "This is the latest release."
                : result.Updated ? $"Updated from {from} to {to}. Restart any watcher, server or worker."
                : $"{to} is out, and this is {from}. 'lattice self-update' installs it.");
        });
        return command;
    }

    private static JsonObject ToJson(UpdateResult result) => new()
    {
        ["updated"] = result.Updated,
        ["packages"] = new JsonArray(
        [
            .. result.Packages.Select(
                package => new JsonObject { ["name"] = package.Name, ["from"] = package.From, ["to"] = package.To }),
        ]),
        ["restartRequired"] = result.RestartRequired,
    };
}
