using System.CommandLine;

namespace LatticeSql.Cli.Commands.Graph;

internal static class GraphCommand
{
    public static Command Create() => new("graph", "The code graph: flows, callers and impact.")
    {
        IndexCommands.Init(),
        IndexCommands.Build(),
        IndexCommands.Update(),
        IndexCommands.Lint(),
        IndexCommands.Populate(),
        IndexCommands.Export(),
        QueryCommands.Landscape("overview", "List flows, boundaries and events.", all => all),
        QueryCommands.Landscape("flows", "List the flows and the other entry points.", all => all.OnlyFlows()),
        QueryCommands.Landscape(
            "boundaries", "List the functions that reach outside systems.", all => all.OnlyBoundaries()),
        QueryCommands.Landscape("events", "List the events with their emitters and handlers.", all => all.OnlyEvents()),
        QueryCommands.Flow(),
        QueryCommands.Trace(),
        QueryCommands.Context(),
        QueryCommands.Callers(),
        QueryCommands.Callees(),
        QueryCommands.Impact(),
        QueryCommands.Code(),
        McpCommand.Create(Served.Graph),
        ServeCommand.Create(Served.Graph),
    };

    /// <summary>Puts the word <c>graph</c> before one of its commands that is typed without it.</summary>
    public static string[] Complete(Command graph, string[] arguments) => arguments switch
    {
        [] or ["init" or "mcp" or "serve", ..] => false,
        ["context", ..] => !arguments.Any(word => word.Split('=')[0] is "-c" or "--config") && GraphFlags.IsAloneHere(),
        [var first, ..] => graph.Subcommands.Any(command => command.Name == first),
    } ? [graph.Name, .. arguments] : arguments;
}
