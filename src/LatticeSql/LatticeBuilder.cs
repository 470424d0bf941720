using LatticeSql.Rendering;
using LatticeSql.Schema;
using LatticeSql.Storage;
using LatticeSql.Writes;

namespace LatticeSql;

/// <summary>
/// The definitions of a database that is yet to be opened. Immutable: each method returns a new builder.
/// </summary>
public sealed class LatticeBuilder
{
    // Steps rather than their result, so that they can be applied again to a config that has been edited.
    private readonly Func<Definitions> _build;

    internal LatticeBuilder(Func<Definitions> build) => _build = build;

    /// <summary>Uses another database than the config names: a file, <c>":memory:"</c> or a URL.</summary>
    public LatticeBuilder Database(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        var database = path == Definitions.InMemory || Databases.IsPostgres(path) ? path
            : Databases.IsUrl(path) ? throw new LatticeException(Databases.OtherUrl)
            : Path.GetFullPath(path);
        return Then(definitions => definitions with { Database = database, OpenDatabase = null });
    }

    /// <summary>Changes the options.</summary>
    /// <example><c>.Options(options => options with { BusyTimeout = TimeSpan.FromSeconds(10) })</c></example>
    public LatticeBuilder Options(Func<LatticeOptions, LatticeOptions> change) =>
        Then(definitions => definitions with { Options = change(definitions.Options) });

    /// <summary>Declares a table, or adds to one that is declared already.</summary>
    public LatticeBuilder Table(string name, Func<TableBuilder, TableBuilder> define)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        return Then(definitions => definitions with
        {
            Fingerprint = null,
            Tables = Put(
                definitions.Tables,
                table => SqlName.Same(table.Name, name),
                table => define(new TableBuilder(table ?? new TableDefinition(name))).Definition),
        });
    }

    /// <summary>Declares a table that a package keeps in step with others, in an application's database.</summary>
    /// <remarks>
    /// No view reaches it, no policy can open it, a search covers it only by name, and its changes cannot be undone
    /// one by one.
    /// </remarks>
    /// <param name="name">Its name.</param>
    /// <param name="define">Gives its definition.</param>
    /// <param name="sanitize">Whether its text passes the sanitizer. By default it is stored as it is given.</param>
    public LatticeBuilder ManagedTable(string name, Func<TableBuilder, TableBuilder> define, bool sanitize = false)
    {
        var empty = new TableDefinition(name) { IsManaged = true, IsVerbatim = !sanitize };
        var declared = define(new TableBuilder(empty)).Definition;
        return Then(definitions => definitions with
        {
            Fingerprint = declared.File is null ? definitions.Fingerprint : null,
            Tables = Put(
                definitions.Tables,
                table => SqlName.Same(table.Name, name),
                table => table is not { IsManaged: false } ? declared : throw PackageDefinitions.Taken(table)),
        });
    }

    /// <summary>Adds a package's tables and contexts under the application's own, which may add to them.</summary>
    /// <param name="define">
    /// Gets the config, if there is one. Which tables it declares may depend on that, and on nothing else.
    /// </param>
    /// <remarks>A context whose folder the application uses already is given the name of its table.</remarks>
    public LatticeBuilder Package(Func<LatticeBuilder, Setting?, LatticeBuilder> define) => Then(own =>
    {
        var package = define(new LatticeBuilder(() => own with { Tables = [], Contexts = [] }), own.Config).Build();
        return PackageDefinitions.Join(own, package, define.Method.Module.ModuleVersionId);
    });

    /// <summary>
    /// Records the version of a package's tables. A database that has a newer one is refused as it is.
    /// </summary>
    public LatticeBuilder Format(string name, int version) =>
        Then(definitions => definitions with { Formats = [.. definitions.Formats, new(name, version)] });

    /// <summary>Gives each row of a table a folder, or adds to the context that the table has already.</summary>
    public LatticeBuilder Context(string table, Func<ContextBuilder, ContextBuilder> define)
    {
        ArgumentException.ThrowIfNullOrEmpty(table);
        return Then(definitions => definitions with
        {
            Fingerprint = null,
            Contexts = Put(
                definitions.Contexts,
                context => SqlName.Same(context.Table, table),
                context => define(new ContextBuilder(context ?? new ContextDefinition(table))).Definition),
        });
    }

    /// <summary>
    /// Renders one file for each row that a callback names, from whole tables. Every pass renders them all.
    /// </summary>
    /// <param name="name">Tells these files from others.</param>
    /// <param name="keys">Gives the rows that get a file.</param>
    /// <param name="outputFile">Gives a row's path under the output folder.</param>
    /// <param name="tables">The tables whose live rows <paramref name="render"/> gets.</param>
    /// <param name="render">Gives a row's text.</param>
    public LatticeBuilder Multi(
        string name,
        Func<Lattice, CancellationToken, Task<IReadOnlyList<Row>>> keys,
        Func<Row, string> outputFile,
        IReadOnlyList<string> tables,
        Func<Row, IReadOnlyDictionary<string, IReadOnlyList<Row>>, string> render) =>
        Then(definitions => definitions with
        {
            Fingerprint = null,
            Multis = Put(
                definitions.Multis,
                multi => multi.Name == name,
                _ => new MultiDefinition(name, keys, outputFile, tables, render)),
        });

    /// <summary>Takes in what agents write to some files, in every sync.</summary>
    public LatticeBuilder Writeback(WritebackDefinition definition)
    {
        ArgumentNullException.ThrowIfNull(definition);
        return Then(
            definitions =>
                definitions with { Fingerprint = null, Writebacks = [.. definitions.Writebacks, definition] });
    }

    /// <summary>Adds migrations, which run at opening, after missing tables and columns have been made.</summary>
    public LatticeBuilder Migrations(params Migration[] migrations) =>
        Then(definitions => definitions with { Migrations = [.. definitions.Migrations, .. migrations] });

    /// <summary>
    /// Runs code after each committed write to a table. Its failures go to <see cref="Lattice.Error"/>.
    /// </summary>
    /// <param name="table">The table.</param>
    /// <param name="handler">The code.</param>
    /// <param name="on">The operations to follow.</param>
    /// <param name="watchColumns">If given, an update counts only if it passes one of these.</param>
    public LatticeBuilder OnWrite(
        string table,
        Func<WriteEvent, Task> handler,
        WriteOperations on = WriteOperations.All,
        IReadOnlyList<string>? watchColumns = null) =>
        Then(definitions => definitions with
        {
            Hooks = [.. definitions.Hooks, new WriteHook(table, on, watchColumns ?? [], handler)],
        });

    /// <summary>Opens the database, makes its missing tables and columns, and runs its pending migrations.</summary>
    /// <remarks>Many processes may do so at once: one does the work, and the others wait for it.</remarks>
    public Task<Lattice> OpenAsync(CancellationToken cancellationToken = default) =>
        Lattice.OpenAsync(this, cancellationToken);

    internal Definitions Build() => _build();

    /// <summary>A list in which the item that matches is replaced, or else a new one is added.</summary>
    internal static List<T> Put<T>(IReadOnlyList<T> items, Predicate<T> matches, Func<T?, T> make)
        where T : class
    {
        List<T> result = [.. items];
        if (result.FindIndex(matches) is >= 0 and var position)
        {
            result[position] = make(result[position]);
        }
        else
        {
            result.Add(make(null));
        }

        return result;
    }

    internal LatticeBuilder Then(Func<Definitions, Definitions> step) => new(() => step(_build()));
}
