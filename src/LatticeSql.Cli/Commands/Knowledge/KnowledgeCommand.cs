using System.CommandLine;

namespace LatticeSql.Cli.Commands.Knowledge;

internal static class KnowledgeCommand
{
    public static Command Create() => new("kb", "The knowledge base: documents, entities and relationships.")
    {
        WriteCommands.Create(),
        WriteCommands.Update(),
        ReadCommands.Get(),
        WriteCommands.Delete(),
        ReadCommands.List(),
        ReadCommands.Search(),
        VersionCommands.History(),
        VersionCommands.Restore(),
        GraphCommands.Entity(),
        GraphCommands.Path(),
        GraphCommands.Related(),
        GraphCommands.Merge(),
        FileCommands.Export(),
        FileCommands.Import(),
        McpCommand.Create(Served.Knowledge),
        ServeCommand.Create(Served.Knowledge),
    };
}
