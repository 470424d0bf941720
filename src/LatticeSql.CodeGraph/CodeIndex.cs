using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Project;
using LatticeSql.CodeGraph.Queries;
using LatticeSql.CodeGraph.Storage;

namespace LatticeSql;

/// <summary>The call graph of a project's source. Keep one, and use it from any thread.</summary>
/// <remarks>
/// Each question first brings the graph up to date. A symbol is named by its id, by the end of its id, by
/// <c>file::name</c> or by <c>file:line</c>; one that fits none or several is a <see cref="LatticeException"/>.
/// </remarks>
public sealed class CodeIndex : IAsyncDisposable
{
    private CodeIndex(string folder, Lattice db) => (Folder, Db) = (folder, db);

    /// <summary>Raised when a question has had to update the graph first.</summary>
    public event EventHandler<IndexResult>? Refreshed;

    /// <summary>The project's folder.</summary>
    public string Folder { get; }

    /// <summary>The graph's database, to follow its changes. Its tables are no API.</summary>
    public Lattice Db { get; }

    /// <summary>The nearest folder, from one upward, that has a <c>lattice.toml</c> or a graph; or null.</summary>
    public static string? FindProject(string folder = ".")
    {
        var at = Path.GetFullPath(folder);
        while (at is not null && !File.Exists(Path.Join(at, Settings.FileName)) && !File.Exists(GraphFile.In(at)))
        {
            at = Path.GetDirectoryName(at);
        }

        return at;
    }

    /// <summary>
    /// Writes a <c>lattice.toml</c> unless there is one, and returns the languages that the project has.
    /// </summary>
    public static IReadOnlyList<string> Init(string folder = ".") => Starter.Write(Path.GetFullPath(folder));

    /// <summary>Opens a project's graph, which is made if need be. It indexes nothing yet.</summary>
    public static async Task<CodeIndex> OpenAsync(string folder = ".", CancellationToken cancellationToken = default)
    {
        folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        return Directory.Exists(folder)
            ? new CodeIndex(folder, await GraphFile.OpenAsync(folder, cancellationToken))
            : throw new LatticeException($"There is no folder '{folder}'. Check the path.");
    }

    /// <summary>Indexes every file. It runs none of the project's code, and no build.</summary>
    public Task<IndexResult> BuildAsync(CancellationToken cancellationToken = default) =>
        new Indexer(Db, SettingsReader.Read(Folder), cancellationToken).RunAsync(isFull: true);

    /// <summary>
    /// Indexes what has changed, and what depends on that. The graph is then what a build would give.
    /// </summary>
    public Task<IndexResult> UpdateAsync(CancellationToken cancellationToken = default) =>
        new Indexer(Db, SettingsReader.Read(Folder), cancellationToken).RunAsync(isFull: false);

    /// <summary>The flows and other entry points, the boundaries and the events.</summary>
    public Task<CodeOverview> OverviewAsync(CancellationToken cancellationToken = default) =>
        AskAsync(graph => new Landscape(graph).ReadAsync(), cancellationToken);

    /// <summary>All that a flow calls. A route or a symbol also names one.</summary>
    public Task<FlowTree> FlowAsync(string flow, CancellationToken cancellationToken = default) =>
        AskAsync(graph => new FlowWalker(graph).WalkAsync(flow, boundary: null), cancellationToken);

    /// <summary>The shortest chains from a flow to the functions of one boundary.</summary>
    public Task<FlowTree> TraceAsync(string flow, string boundary, CancellationToken cancellationToken = default) =>
        AskAsync(graph => new FlowWalker(graph).WalkAsync(flow, boundary), cancellationToken);

    /// <summary>A symbol's signature, flows, callers and callees.</summary>
    public Task<SymbolContext> ContextAsync(string symbol, CancellationToken cancellationToken = default) =>
        AskAsync(graph => new Neighbours(graph).ContextAsync(symbol), cancellationToken);

    /// <summary>What calls a symbol.</summary>
    public Task<LinkList> CallersAsync(string symbol, CancellationToken cancellationToken = default) =>
        AskAsync(graph => new Neighbours(graph).ListAsync(symbol, areCallers: true), cancellationToken);

    /// <summary>What a symbol calls.</summary>
    public Task<LinkList> CalleesAsync(string symbol, CancellationToken cancellationToken = default) =>
        AskAsync(graph => new Neighbours(graph).ListAsync(symbol, areCallers: false), cancellationToken);

    /// <summary>All that a change to a symbol can affect.</summary>
    public Task<CodeImpact> ImpactAsync(string symbol, CancellationToken cancellationToken = default) =>
        AskAsync(graph => new ImpactWalker(graph).OfSymbolAsync(symbol), cancellationToken);

    /// <summary>All that the uncommitted changes can affect. It runs <c>git</c>.</summary>
    public Task<CodeImpact> ImpactOfDiffAsync(CancellationToken cancellationToken = default) =>
        AskAsync(graph => new DiffReader(graph, cancellationToken).ImpactAsync(), cancellationToken);

    /// <summary>A symbol's source.</summary>
    public async Task<SymbolSource> CodeAsync(string symbol, CancellationToken cancellationToken = default)
    {
        // An edit may keep a file's size and time, so the bytes that are shown are checked themselves.
        var (source, file) = await AskAsync(graph => new SourceReader(graph).ReadAsync(symbol), cancellationToken);
        return source
            ?? (await AskAsync(graph => new SourceReader(graph).ReadAsync(symbol), cancellationToken, file)).Source
            ?? throw new LatticeException($"{file} keeps changing. Ask again once it is saved.");
    }

    /// <summary>What is wrong with the tags, and the calls that could not be resolved.</summary>
    public Task<LintReport> LintAsync(CancellationToken cancellationToken = default) =>
        AskAsync(graph => new Linter(graph).RunAsync(), cancellationToken);

    /// <summary>Instructions with which a coding agent can tag the project.</summary>
    public Task<string> PopulateAsync(CancellationToken cancellationToken = default) =>
        AskAsync(async graph => Instructions.Populate(await new Linter(graph).RunAsync(), graph), cancellationToken);

    /// <summary>Writes all symbols and edges as JSON, in a fixed order.</summary>
    public Task ExportAsync(Stream output, CancellationToken cancellationToken = default) =>
        AskAsync(graph => new Exporter(graph).WriteAsync(output), cancellationToken);

    /// <inheritdoc/>
    public ValueTask DisposeAsync() => Db.DisposeAsync();

    private async Task<T> AskAsync<T>(
        Func<GraphReader, Task<T>> ask, CancellationToken cancellationToken, string? suspect = null)
    {
        var settings = SettingsReader.Read(Folder);
        var result = await new Indexer(Db, settings, cancellationToken).RunAsync(isFull: false, suspect);
        if (result.IsChanged)
        {
            Refreshed?.Invoke(this, result);
        }

        // A transaction, so that no other process's update comes between two reads.
        return await Db.TransactionAsync(
            async () => await ask(await GraphReader.OpenAsync(Db, settings, cancellationToken)), cancellationToken);
    }
}
