using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

internal static class ContextCommand
{
    private static readonly Argument<string> Slug =
        new("slug") { Description = "An entity's folder, by its name or its path, or the entity's key." };

    private static readonly Option<string> Task = Flags.Text("--task", "text", "What the agent is about to do.");
    private static readonly Option<string> Budget = Flags.Text("--budget", "tokens", "The most tokens. Default: 4000");

    public static Command Create()
    {
        var command = new Command("context", "Show one entity's context, packed to a budget of tokens.")
        {
            Slug, Flags.Config, Flags.Json, Task, Budget, Flags.MaxWait,
        };
        command.SetAction(async (parsed, cancellationToken) =>
        {
            using var progress = ProgressBar.OnTerminal();
            var options = new PackOptions
            {
                Task = parsed.GetValue(Task),
                Budget = parsed.Number(Budget, least: 1) ?? new PackOptions().Budget,
                Wait = parsed.WaitTime(),
                Progress = progress,
            };
            using var model = new MiniLMGenerator();
            await using var db = await parsed.OpenAsync(usual => usual with { Embedder = model }, cancellationToken);
            var pack = await db.PackAsync(parsed.Positional(Slug)!, options, cancellationToken);
            Print(pack, parsed.GetValue(Flags.Json));
        });
        return command;
    }

    private static void Print(ContextPack pack, bool asJson)
    {
        pack.Warnings.ToList().ForEach(Out.Warning);
        if (!asJson)
        {
            Out.Document(pack.Text);
            return;
        }

        Json.Object(json =>
        {
            json.WriteString("text", pack.Text);
            json.WriteNumber("tokens", pack.Tokens);
            json.WriteNumber("rowsIncluded", pack.RowsIncluded);
            json.WriteNumber("rowsLeftOut", pack.RowsLeftOut);
        });
    }
}
