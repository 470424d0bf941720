using System.CommandLine;
using LatticeSql.Cli.Commands.Agents;
using LatticeSql.Cli.Commands.Graph;
using LatticeSql.Cli.Commands.Knowledge;

namespace LatticeSql.Cli.Commands;

internal delegate Task Serve(Lattice db, ServerOptions options, CancellationToken cancellationToken);

/// <summary>What a server serves: the flags that say where it is, and how it is kept open meanwhile.</summary>
internal sealed record Served(
    Func<Command, Command> AddFlags, Func<ParseResult, ServerOptions, Serve, CancellationToken, Task> RunAsync)
{
    /// <summary>The config's tables and files, with the packages that it uses.</summary>
    public static Served Project { get; } = new(
        command => command.With(Flags.Config, Flags.Output, Flags.Entity, Flags.Cleanup).WithCleanupFlags(),
        ServeProjectAsync);

    /// <summary>The knowledge base alone, which needs no config.</summary>
    public static Served Knowledge { get; } =
        new(command => command.With(KnowledgeFlags.Database, Flags.Config), ServeKnowledgeAsync);

    /// <summary>The code graph alone.</summary>
    public static Served Graph { get; } = new(command => command.With(GraphFlags.Project), ServeGraphAsync);

    private static async Task ServeProjectAsync(
        ParseResult parsed, ServerOptions options, Serve serve, CancellationToken cancellationToken)
    {
        var folder = Path.GetDirectoryName(parsed.ConfigPath())!;
        if (GraphFlags.StandsAlone(folder) && parsed.GetValue(Flags.Config) is null)
        {
            await ServeGraphAsync(folder, options, serve, cancellationToken);
            return;
        }

        serve = GraphFlags.IsIn(folder) ? AddGraph(folder, serve) : serve;
        options = options with
        {
            Output = parsed.OutputFolder(),
            Cleanup = parsed.GetValue(Flags.Cleanup) ? parsed.CleanupOptions() : null,
            View = new() { Source = "mcp", Entity = parsed.GetValue(Flags.Entity) },
        };
        using var model = new MiniLMGenerator();
        await using var db = await parsed.OpenQuietlyAsync(usual => usual with { Embedder = model }, cancellationToken);
        serve = db.Config.ConfiguresAgents() ? AddAgents(serve) : serve;
        await (OpenKnowledge.IsIn(db) ? AddKnowledgeAsync(db, options, serve, cancellationToken) : serve(
            db, options, cancellationToken));
    }

    private static Serve AddAgents(Serve serve) => async (db, options, cancellationToken) =>
    {
        using var runtime = await OpenRuntime.OnAsync(db, cancellationToken);
        await serve(db, options.WithAgents(runtime), cancellationToken);
    };

    private static Serve AddGraph(string folder, Serve serve) => async (db, options, cancellationToken) =>
    {
        await using var index = await CodeIndex.OpenAsync(folder, cancellationToken);
        await serve(db, options.WithCodeGraph(index), cancellationToken);
    };

    private static Task ServeGraphAsync(
        ParseResult parsed, ServerOptions options, Serve serve, CancellationToken cancellationToken) =>
        ServeGraphAsync(parsed.ProjectFolder(mayBeNew: false), options, serve, cancellationToken);

    private static async Task ServeGraphAsync(
        string folder, ServerOptions options, Serve serve, CancellationToken cancellationToken)
    {
        await using var index = await CodeIndex.OpenAsync(folder, cancellationToken);
        await serve(index.Db, options.WithCodeGraph(index) with { IsBare = true }, cancellationToken);
    }

    private static async Task AddKnowledgeAsync(
        Lattice db, ServerOptions options, Serve serve, CancellationToken cancellationToken)
    {
        await using var knowledge = await KnowledgeBase.OpenInAsync(db, null, cancellationToken);
        await serve(db, options.WithKnowledge(knowledge), cancellationToken);
    }

    private static async Task ServeKnowledgeAsync(
        ParseResult parsed, ServerOptions options, Serve serve, CancellationToken cancellationToken)
    {
        await using var opened = await OpenKnowledge.OpenAsync(parsed, creates: true, cancellationToken);
        await serve(
            opened.Knowledge.Db, options.WithKnowledge(opened.Knowledge) with { IsBare = true }, cancellationToken);
    }
}
