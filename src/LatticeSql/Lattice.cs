using LatticeSql.Changes;
using LatticeSql.Config;
using LatticeSql.Output;
using LatticeSql.Packs;
using LatticeSql.Reports;
using LatticeSql.Schema;
using LatticeSql.Seeding;
using LatticeSql.Storage;
using LatticeSql.Storage.Mapping;
using LatticeSql.Sync;
using LatticeSql.Writeback.Policy;

namespace LatticeSql;

/// <summary>An open database and the files that are rendered from it. Keep one, and use it from any thread.</summary>
/// <remarks>Every failure that is not a mistake in the calling code is a <see cref="LatticeException"/>.</remarks>
public sealed class Lattice : IAsyncDisposable
{
    private readonly Events _events;
    private readonly Dictionary<string, Mirror> _mirrors = [];
    private readonly List<Watcher> _watchers = [];
    private StoreHolder _holder = null!;
    private Moment? _lastRendered;

    private Lattice() => _events = new Events(this);

    /// <summary>Raised after each committed write to a table in <see cref="LatticeOptions.AuditTables"/>.</summary>
    public event EventHandler<AuditEvent> Audit
    {
        add => _events.Audit += value;
        remove => _events.Audit -= value;
    }

    /// <summary>Raised after each pass that is not a dry run; under a watcher, after each that did anything.</summary>
    public event EventHandler<RenderResult> Rendered
    {
        add => _events.Rendered += value;
        remove => _events.Rendered -= value;
    }

    /// <summary>Raised for each file of which a sync has stored entries.</summary>
    public event EventHandler<WritebackEvent> WrittenBack
    {
        add => _events.WrittenBack += value;
        remove => _events.WrittenBack -= value;
    }

    /// <summary>Raised when a watcher has taken a changed config over.</summary>
    public event EventHandler<EventArgs> Reloaded
    {
        add => _events.Reloaded += value;
        remove => _events.Reloaded -= value;
    }

    /// <summary>Raised for failures that have no caller to reach: those of hooks, listeners and watchers.</summary>
    public event EventHandler<Exception> Error
    {
        add => _events.Error += value;
        remove => _events.Error -= value;
    }

    /// <summary>What the config says that is accepted but deserves a word, each with its file and line.</summary>
    public IReadOnlyList<string> ConfigWarnings => Store.Definitions.Warnings;

    /// <summary>The options in use.</summary>
    public LatticeOptions Options => Store.Definitions.Options;

    /// <summary>The config as it is written, or null if there is none. Packages read their sections from it.</summary>
    public Setting? Config => Store.Definitions.Config;

    /// <summary>The config's seeds, whose files <c>LatticeSql.Import</c> reads.</summary>
    public IReadOnlyList<SeedDefinition> Seeds => Store.Definitions.Seeds;

    /// <summary>The config's reports, by name.</summary>
    public IReadOnlyDictionary<string, ReportDefinition> Reports => Store.Definitions.Reports;

    /// <summary>Who changed what, and the way to undo it.</summary>
    public WriteHistory History => new(this);

    /// <summary>
    /// What the agent is working on, for the tables' relevance filters. The next pass renders their files anew.
    /// </summary>
    public string TaskContext
    {
        get;
        set
        {
            field = value ?? "";
            foreach (var table in Store.Definitions.Tables.Where(table => table.Selection.Relevance is not null))
            {
                Marks.Mark(table.Name);
            }
        }
    } = "";

    internal Store Store => _holder.Current;

    internal DirtyMarks Marks { get; } = new();

    /// <summary>Starts from a YAML config, which is read when the database is opened.</summary>
    public static LatticeBuilder FromConfig(string path = "lattice.config.yml")
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        var fullPath = Path.GetFullPath(path);
        return new LatticeBuilder(() => ConfigLoader.Load(fullPath));
    }

    /// <summary>Starts from the text of a YAML config.</summary>
    /// <param name="yaml">The config.</param>
    /// <param name="folder">Where its relative paths start; the working folder by default.</param>
    public static LatticeBuilder FromYaml(string yaml, string folder = ".")
    {
        var path = Path.GetFullPath(Path.Join(folder, "(config)"));
        return new LatticeBuilder(() => ConfigLoader.Parse(yaml, path) with { SourceFiles = [] });
    }

    /// <summary>Starts from a SQLite file, which is made if need be, <c>":memory:"</c>, or a PostgreSQL URL.</summary>
    public static LatticeBuilder FromDatabase(string path) =>
        new LatticeBuilder(() => new() { Database = "" }).Database(path);

    /// <summary>A table or view, with its rows untyped.</summary>
    public Table<Row> Table(string name) => Table<Row>(name);

    /// <summary>A table or view, with its rows as a record or class of your own.</summary>
    public Table<T> Table<T>(string name)
        where T : class
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        return new Table<T>(this, name);
    }

    /// <summary>
    /// Runs work in a transaction, which every call on this object that is awaited inside it joins. An exception undoes
    /// all of it. One inside another is a savepoint. Hooks and the audit follow the commit.
    /// </summary>
    /// <remarks>
    /// On PostgreSQL it is serializable, and the work is run again after a clash with another transaction. Keep effects
    /// outside the database out of it.
    /// </remarks>
    public Task<T> TransactionAsync<T>(Func<Task<T>> work, CancellationToken cancellationToken = default) =>
        Store.Transactions.RunAsync(TransactionKind.Application, isRender: false, _ => work(), cancellationToken);

    /// <inheritdoc cref="TransactionAsync{T}"/>
    public Task TransactionAsync(Func<Task> work, CancellationToken cancellationToken = default) => TransactionAsync(
        async () =>
        {
            await work();
            return true;
        },
        cancellationToken);

    /// <summary>
    /// A transaction that takes turns with the others of its name, on any host, and sees all that they have done.
    /// </summary>
    /// <param name="name">Whose turns these are.</param>
    /// <param name="work">The work, as for <see cref="TransactionAsync{T}"/>. It must wait for nothing else.</param>
    /// <param name="cancellationToken">Gives up waiting.</param>
    /// <remarks>
    /// On PostgreSQL it is read committed, so a busy row causes no clashes. A process that stalls in it for twice
    /// <see cref="LatticeOptions.BusyTimeout"/> loses its connection, and the others go on.
    /// </remarks>
    public Task<T> InTurnAsync<T>(string name, Func<Task<T>> work, CancellationToken cancellationToken = default) =>
        Store.Transactions.WriteAsync(
            async session =>
            {
                await session.LockAsync(Locks.Turn + name, cancellationToken);
                return await work();
            },
            cancellationToken);

    /// <summary>Runs an action when the caller's transaction has committed, or at once outside any.</summary>
    public Task AfterCommitAsync(Func<Task> action) => Store.Transactions.AfterCommitAsync(action);

    /// <summary>
    /// Runs statements of your own, past the sanitizer, encryption and hooks. Returns the rows changed.
    /// </summary>
    /// <param name="sql">The SQL.</param>
    /// <param name="parameters">An object or dictionary for <c>:name</c>, or a value or a list for <c>?</c>.</param>
    /// <param name="cancellationToken">Interrupts the statement.</param>
    public async Task<long> ExecuteAsync(
        string sql, object? parameters = null, CancellationToken cancellationToken = default)
    {
        var (store, command) = (Store, RawSql.ToCommand(sql, parameters));
        using var lease = await store.Transactions.RentAsync(forWriting: true, cancellationToken);
        if (RawSql.MayChangeSchema(sql))
        {
            store.Catalog.Forget();
        }

        return await lease.Session.ExecuteScriptAsync(command, cancellationToken);
    }

    /// <summary>The rows of a statement of your own, as they are stored.</summary>
    /// <inheritdoc cref="ExecuteAsync" path="/param"/>
    public Task<IReadOnlyList<Row>> QueryAsync(
        string sql, object? parameters = null, CancellationToken cancellationToken = default) =>
        QueryAsync<Row>(sql, parameters, cancellationToken);

    /// <summary>
    /// The rows of a statement of your own as records, classes or tuples, or their first column as a value.
    /// </summary>
    /// <inheritdoc cref="ExecuteAsync" path="/param"/>
    public async Task<IReadOnlyList<T>> QueryAsync<T>(
        string sql, object? parameters = null, CancellationToken cancellationToken = default) =>
        RowMapper.MapAll<T>(
            await Store.Reader.QueryAsync(null, RawSql.ToCommand(sql, parameters), cancellationToken), null);

    /// <summary>The same as <see cref="QueryAsync{T}"/>, read as the rows are needed.</summary>
    /// <inheritdoc cref="ExecuteAsync" path="/param"/>
    public IAsyncEnumerable<T> StreamAsync<T>(
        string sql, object? parameters = null, CancellationToken cancellationToken = default) =>
        Store.Reader.StreamAsync(null, RawSql.ToCommand(sql, parameters), cancellationToken)
            .Select(row => RowMapper.Map<T>(row, null));

    /// <summary>
    /// Applies one write of an agent's, as a sync does, with a history entry. It is not entered in the ledger.
    /// </summary>
    /// <param name="write">The write.</param>
    /// <param name="allow">What may be written, by table.</param>
    /// <param name="source">Who writes, for the history.</param>
    /// <param name="owner">The key of the writer's entity, for permissions with <see cref="Permission.Own"/>.</param>
    /// <param name="cancellationToken">Cancels the write.</param>
    public Task<WriteResult> ApplyWriteAsync(
        SessionWrite write,
        IReadOnlyDictionary<string, Permission> allow,
        string source = "agent",
        object? owner = null,
        CancellationToken cancellationToken = default) =>
        new AgentWrites(Store, allow)
            .TryAsync(write, new Agent(source, SqlValue.From(owner, nameof(owner))), cancellationToken);

    /// <summary>Brings a table in step with some records, given as objects or dictionaries, or does nothing.</summary>
    public Task<SeedResult> SeedAsync(
        SeedDefinition seed, IEnumerable<object> records, CancellationToken cancellationToken = default) =>
        Store.Transactions.WriteAsync(
            async session =>
            {
                Store.Transactions.Consume(records);
                await session.LockAsync(Locks.NewRowsOf(seed.Table), cancellationToken);
                return await new Seeder(Store, seed, cancellationToken).RunAsync(records);
            },
            cancellationToken);

    /// <summary>Builds a report. It changes nothing.</summary>
    public Task<Report> ReportAsync(ReportDefinition report, CancellationToken cancellationToken = default) =>
        new Reporter(this, Store, cancellationToken).BuildAsync(report);

    /// <summary>Runs the migrations that have not run yet: all of them, or none. Returns their versions.</summary>
    public async Task<IReadOnlyList<string>> MigrateAsync(
        IEnumerable<Migration> migrations, CancellationToken cancellationToken = default)
    {
        var store = Store;
        var ran = await new SchemaSetup(store.Transactions, [], [.. migrations], store.Definitions.Options)
            .ApplyAsync(cancellationToken);
        store.Catalog.Forget();
        return ran;
    }

    /// <summary>Adds to the definitions of an open database. If the result is wrong, the old ones stay.</summary>
    public Task DefineAsync(
        Func<LatticeBuilder, LatticeBuilder> define, CancellationToken cancellationToken = default) =>
        _holder.ReplaceAsync(define, store => Task.CompletedTask, cancellationToken);

    /// <summary>Brings the files in a folder up to date with the database.</summary>
    /// <remarks>
    /// Only what has changed is rendered, and only what differs is written. Nothing is deleted unless a cleanup is
    /// asked for, but for the old folder of an entity that was renamed. Passes on one folder take turns, across
    /// processes too.
    /// </remarks>
    public async Task<RenderResult> RenderAsync(
        string outputFolder, RenderOptions? options = null, CancellationToken cancellationToken = default)
    {
        var (mirror, how) = (MirrorOf(Outside(outputFolder)), options ?? new());
        var result = await Task.Run(() => mirror.PassAsync(how, cancellationToken), cancellationToken);
        if (!how.IsDryRun)
        {
            NoteRendered(mirror);
            _events.Raise(result);
        }

        return result.Failures is [var first, ..] ? throw first : result;
    }

    /// <summary>
    /// Takes in the agents' edits and entries, and then renders: what a watcher does on every change.
    /// </summary>
    public Task<RenderResult> SyncAsync(
        string outputFolder, RenderOptions? options = null, CancellationToken cancellationToken = default) =>
        RenderAsync(
            outputFolder,
            (options ?? new()) with { TakesEntries = true, ReverseSync = options?.ReverseSync ?? ReverseSync.Apply },
            cancellationToken);

    /// <summary>Takes in edits, renders, and removes the files and folders that nothing renders any more.</summary>
    public Task<RenderResult> ReconcileAsync(
        string outputFolder, CleanupOptions? cleanup = null, CancellationToken cancellationToken = default) =>
        RenderAsync(
            outputFolder, new() { Cleanup = cleanup ?? new(), ReverseSync = ReverseSync.Apply }, cancellationToken);

    /// <summary>Syncs a folder, and goes on doing so after every commit until the watcher is disposed.</summary>
    /// <remarks>
    /// A mistake in the definitions is thrown. Any other failure is reported, and the watcher goes on.
    /// </remarks>
    public async Task<Watcher> WatchAsync(
        string outputFolder, WatchOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new();
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Interval, TimeSpan.FromMilliseconds(1));
        var folder = Outside(outputFolder);
        await MirrorOf(folder).PlanAsync(cancellationToken);
        var watcher = new Watcher(this, folder, options);
        lock (_watchers)
        {
            _watchers.Add(watcher);
        }

        try
        {
            await watcher.WhenIdleAsync(cancellationToken);
            return watcher;
        }
        catch
        {
            await watcher.DisposeAsync();
            throw;
        }
    }

    /// <summary>The rows that best answer a question, whichever program wrote them.</summary>
    /// <remarks>It first brings the index up to date, which is when new text is embedded.</remarks>
    public Task<SearchResult> SearchAsync(
        string query, SearchOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(query);
        RefuseInsideTransaction();
        return Store.Searcher.SearchAsync(query, options ?? new(), cancellationToken);
    }

    /// <summary>An entity's own record, and as many of its related rows as a budget holds, the best first.</summary>
    /// <param name="slug">Its folder's name, its folder's path under the output folder, or its key.</param>
    /// <param name="options">The task and the budget.</param>
    /// <param name="cancellationToken">Cancels it.</param>
    public Task<ContextPack> PackAsync(
        string slug, PackOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(slug);
        RefuseInsideTransaction();
        return new Packer(this, Store, options ?? new(), cancellationToken).PackAsync(slug);
    }

    /// <summary>The tokens of a text, counted as for a context pack.</summary>
    public int CountTokens(string text) => (Options.CountTokens ?? Tokens.Count)(text);

    /// <summary>The database as it may be handed to a model, or shown on a page.</summary>
    public AgentView View(ViewOptions? options = null) => new(this, options ?? new());

    /// <summary>The edits in an output folder that could not be stored.</summary>
    public ConflictList Conflicts(string outputFolder) => new(this, Outside(outputFolder));

    /// <summary>Whether any program has committed, or anything has been marked, since the last pass.</summary>
    public async Task<bool> IsDirtyAsync(CancellationToken cancellationToken = default)
    {
        var isDirty = await Moment.NowAsync(this, Store, cancellationToken) != _lastRendered;
        lock (_watchers)
        {
            // Not every commit is announced, and the caller may go on to wait for the next pass.
            _watchers.FindAll(_ => isDirty).ForEach(watcher => watcher.Wake());
        }

        return isDirty;
    }

    /// <summary>
    /// Makes the next pass render all that shows a table, or with none everything. Writes never need it; a callback
    /// that reads something outside the database does.
    /// </summary>
    public void MarkDirty(string? table = null) => Marks.Mark(table);

    /// <summary>
    /// The changes to some tables, by any program, as they are committed. It ends when it is cancelled.
    /// </summary>
    /// <param name="tables">
    /// The tables to follow. They are tracked from here on. With none, every commit gives a reset.
    /// </param>
    /// <param name="after">
    /// The cursor of the last batch that was dealt with. With none, the first batch is a reset.
    /// </param>
    /// <param name="cancellationToken">Ends the stream.</param>
    public IAsyncEnumerable<ChangeBatch> ChangesAsync(
        IEnumerable<string> tables, string? after = null, CancellationToken cancellationToken = default)
    {
        RefuseInsideTransaction();
        return new ChangeStream(Store, [.. tables], after).ReadAsync(cancellationToken);
    }

    /// <summary>
    /// Removes Lattice's triggers and its change log from the database. Returns how many triggers there were.
    /// </summary>
    /// <remarks>
    /// The next pass adds them again, unless <see cref="LatticeOptions.Tracking"/> is <see cref="Tracking.Scan"/>.
    /// </remarks>
    public Task<int> UntrackAsync(CancellationToken cancellationToken = default) => Store.Transactions.WriteAsync(
        session => Store.Database.Changes.RemoveAsync(session, cancellationToken).AsTask(), cancellationToken);

    /// <summary>
    /// Checks the definitions, the database, the tracking and what a pass would render. It changes nothing.
    /// </summary>
    /// <exception cref="LatticeException">Something would stop a render.</exception>
    public Task<CheckResult> CheckAsync(string outputFolder, CancellationToken cancellationToken = default) =>
        Task.Run(new Checkup(MirrorOf(Outside(outputFolder)), cancellationToken).RunAsync, cancellationToken);

    /// <summary>Adds the indexes that <see cref="CheckAsync"/> reports as missing. Returns how many.</summary>
    public Task<int> AddMissingIndexesAsync(CancellationToken cancellationToken = default) =>
        MissingIndexes.AddAsync(Store, cancellationToken);

    /// <summary>Stops the watchers, and closes the database.</summary>
    public async ValueTask DisposeAsync()
    {
        Watcher[] watchers;
        lock (_watchers)
        {
            watchers = [.. _watchers];
        }

        foreach (var watcher in watchers)
        {
            await watcher.DisposeAsync();
        }

        _holder.Dispose();
    }

    internal static async Task<Lattice> OpenAsync(LatticeBuilder builder, CancellationToken cancellationToken)
    {
        var lattice = new Lattice();
        lattice._holder =
            new StoreHolder(builder, await Store.OpenAsync(builder.Build(), lattice._events, cancellationToken));
        return lattice;
    }

    internal Mirror MirrorOf(OutputFolder folder)
    {
        lock (_mirrors)
        {
            return _mirrors.GetValueOrDefault(folder.Root) is { } known && known.Store == Store
                ? known
                : _mirrors[folder.Root] = new Mirror(this, Store, folder);
        }
    }

    internal void NoteRendered(Mirror mirror) => _lastRendered = mirror.Shown;

    /// <summary>Reads the config again, and takes it over if its plan for a folder compiles.</summary>
    internal Task ReloadAsync(OutputFolder folder, CancellationToken cancellationToken) => _holder.ReplaceAsync(
        builder => builder, store => new Mirror(this, store, folder).PlanAsync(cancellationToken), cancellationToken);

    internal void Forget(Watcher watcher)
    {
        lock (_watchers)
        {
            _watchers.Remove(watcher);
        }
    }

    internal void RefuseInsideTransaction()
    {
        if (Store.Transactions.IsInside)
        {
            throw new LatticeException(
                "Files, searches and changes follow commits. Make this call outside the transaction or render.");
        }
    }

    private OutputFolder Outside(string outputFolder)
    {
        ArgumentException.ThrowIfNullOrEmpty(outputFolder);
        RefuseInsideTransaction();
        return new OutputFolder(outputFolder);
    }
}
