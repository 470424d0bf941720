using System.CommandLine;

namespace LatticeSql.Cli.Commands;

internal static class ServeCommand
{
    public static Command Create(Served served) =>
        ServerCommand.Create("serve", "Serve MCP on HTTP, with the dashboard, until stopped.", served, ServeAsync);

    private static async Task ServeAsync(Lattice db, ServerOptions options, CancellationToken cancellationToken)
    {
        await using var server = await LatticeServer.StartAsync(db, options, cancellationToken);
        await server.WaitAsync(cancellationToken);
    }
}
