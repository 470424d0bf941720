using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Rendering.Plans;

/// <summary>What the steps that compile a plan share: the tables as they are now, and a place for warnings.</summary>
internal sealed class Binding(Store store, CancellationToken cancellationToken)
{
    private readonly Catalog _catalog = new(store.Transactions, store.Definitions);

    public Database Database => store.Database;

    public Curtain Curtain => store.Curtain;

    public LatticeOptions Options => store.Definitions.Options;

    public List<string> Warnings { get; } = [];

    public async ValueTask<TableModel> TableAsync(string name)
    {
        var table = await _catalog.GetAsync(name, cancellationToken);
        return SqlName.IsInternal(table.Name)
            ? throw new LatticeException($"'{table.Name}' is an internal table, which no file may show or change.")
            : table;
    }

    /// <summary>The other columns of the primary key, or else of a unique index, that starts with a column.</summary>
    public async ValueTask<IEnumerable<string>> KeyAfterAsync(TableModel table, string column)
    {
        if (table.Info.PrimaryKey is [var first, ..] && first == column)
        {
            return table.Info.PrimaryKey.Skip(1);
        }

        var indexes = await store.Transactions.ReadAsync(
            session => Database.Schema.IndexesAsync(session, table.Name, cancellationToken).AsTask(),
            cancellationToken);
        var unique = indexes.Find(
            index => index is { IsUnique: true, Condition: null, Terms: [var term, ..] } && term.Column == column);
        return unique?.Terms.Skip(1).Select(term => term.Column).OfType<string>() ?? [];
    }

    /// <summary>Runs a step so that a mistake that it finds is reported at the definition that made it.</summary>
    public static async Task<T> AtAsync<T>(Origin origin, string subject, Func<Task<T>> step)
    {
        try
        {
            return await step();
        }
        catch (LatticeException error) when (error is not ConfigException && !DatabaseException.IsOutage(error))
        {
            throw origin.Error($"In {subject}: {error.Message}", error);
        }
    }
}
