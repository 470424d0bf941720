using LatticeSql.History;
using LatticeSql.Schema;
using LatticeSql.Search;
using LatticeSql.Storage;
using LatticeSql.Writes;

namespace LatticeSql;

/// <summary>One set of definitions at work on one database. A new config makes a new store.</summary>
internal sealed class Store
{
    public Store(Definitions definitions, Transactions transactions, Events events)
    {
        var options = definitions.Options;
        var cipher = new Cipher(options.EncryptionKey);
        (Definitions, Transactions, Events) = (definitions, transactions, events);
        Catalog = new Catalog(transactions, definitions);
        Curtain = new Curtain(definitions, cipher);
        Reader = new Reader(transactions, Catalog, Curtain);
        Sealer = new Sealer(cipher);
        Historian = new Historian(transactions, options.Clock);
        var announcer = new Announcer(transactions, events, options.Clock);
        Writer = new Writer(transactions, Catalog, Sealer, Historian, announcer, options);
        Compound = new CompoundWrites(transactions, Reader, Writer, options.Clock);
        Rewarder = new Rewarder(this);
    }

    public Definitions Definitions { get; }

    public Database Database => Transactions.Database;

    public Transactions Transactions { get; }

    public Events Events { get; }

    public Catalog Catalog { get; }

    public Curtain Curtain { get; }

    public Reader Reader { get; }

    public Writer Writer { get; }

    public Sealer Sealer { get; }

    public Historian Historian { get; }

    public CompoundWrites Compound { get; }

    public Rewarder Rewarder { get; }

    public Searcher Searcher => LazyInitializer.EnsureInitialized(ref field, () => new Searcher(this));

    /// <summary>For a read-only store: what is still to be done to the real database, in words.</summary>
    public IReadOnlyList<string> PendingSetup { get; private init; } = [];

    /// <summary>Opens the database that the definitions name, and brings it up to them.</summary>
    public static async Task<Store> OpenAsync(
        Definitions definitions, Events events, CancellationToken cancellationToken)
    {
        var transactions = new Transactions(Databases.Open(definitions));
        Store? store = null;
        try
        {
            return store = definitions.Options.ReadOnly
                ? await PreviewAsync(definitions, transactions, events, cancellationToken)
                : await SetUpAsync(definitions, transactions, events, cancellationToken);
        }
        finally
        {
            if (store?.Database != transactions.Database)
            {
                transactions.Database.Dispose();
            }
            else if (definitions.Options.ReadOnly)
            {
                transactions.Database.RefuseWrites();
            }
        }
    }

    public static async Task<Store> SetUpAsync(
        Definitions definitions, Transactions transactions, Events events, CancellationToken cancellationToken)
    {
        var setup = Setup(definitions, transactions);
        if ((await setup.PendingAsync(cancellationToken)).Count > 0)
        {
            await setup.ApplyAsync(cancellationToken);
        }

        return new Store(definitions, transactions, events);
    }

    /// <summary>
    /// A store as setting up would leave it, on a copy of the database if that means changing anything.
    /// </summary>
    public static async Task<Store> PreviewAsync(
        Definitions definitions, Transactions transactions, Events events, CancellationToken cancellationToken)
    {
        var pending = await Setup(definitions, transactions).PendingAsync(cancellationToken);
        if (pending.Count == 0)
        {
            return new Store(definitions, transactions, events);
        }

        var copy = new Transactions(await transactions.Database.CopyAsync(cancellationToken));
        try
        {
            await Setup(definitions, copy).ApplyAsync(cancellationToken);
            copy.Database.RefuseWrites();
            return new Store(definitions, copy, events) { PendingSetup = pending };
        }
        catch
        {
            copy.Database.Dispose();
            throw;
        }
    }

    private static SchemaSetup Setup(Definitions definitions, Transactions transactions) =>
        new(transactions, definitions.Tables, definitions.Migrations, definitions.Options)
        {
            Formats = definitions.Formats,
        };
}
