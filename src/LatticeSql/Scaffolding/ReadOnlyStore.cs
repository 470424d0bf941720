namespace LatticeSql.Scaffolding;

/// <summary>Lends a store that leaves the database as it is, and closes it afterwards.</summary>
internal static class ReadOnlyStore
{
    public static async Task<T> UseAsync<T>(
        Definitions definitions, Func<Store, Task<T>> work, CancellationToken cancellationToken)
    {
        var readOnly = definitions with { Options = definitions.Options with { ReadOnly = true } };
        var store = await Store.OpenAsync(readOnly, new Events(definitions), cancellationToken);
        using (store.Database)
        {
            return await work(store);
        }
    }
}
