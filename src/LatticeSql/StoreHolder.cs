namespace LatticeSql;

/// <summary>Owns the store in use, and replaces it when the definitions change.</summary>
internal sealed class StoreHolder(LatticeBuilder builder, Store store) : IDisposable
{
    private readonly SemaphoreSlim _replacing = new(1);
    private LatticeBuilder _builder = builder;
    private volatile Store _current = store;

    public Store Current => _current;

    /// <summary>Tries new definitions out where they can do no harm, and only then takes them over.</summary>
    /// <param name="change">Gives the new builder from the old.</param>
    /// <param name="validate">Throws if a store with the new definitions will not do.</param>
    /// <param name="cancellationToken">Gives up, and leaves the old definitions in use.</param>
    public async Task ReplaceAsync(
        Func<LatticeBuilder, LatticeBuilder> change, Func<Store, Task> validate, CancellationToken cancellationToken)
    {
        if (_current.Transactions.IsInside)
        {
            throw new LatticeException(
                "Definitions cannot be rolled back. Make this call outside the transaction or render.");
        }

        await _replacing.WaitAsync(cancellationToken);
        try
        {
            var (old, changed) = (_current, change(_builder));
            var definitions = changed.Build();
            if (ConnectsAlike(old.Definitions, definitions))
            {
                var preview = await Store.PreviewAsync(definitions, old.Transactions, old.Events, cancellationToken);
                await ValidateAsync(preview, isShared: preview.Database == old.Database);
                _current = await Store.SetUpAsync(definitions, old.Transactions, old.Events, cancellationToken);
            }
            else
            {
                var readOnly = definitions with { Options = definitions.Options with { ReadOnly = true } };
                await ValidateAsync(await Store.OpenAsync(readOnly, old.Events, cancellationToken), isShared: false);
                _current = await Store.OpenAsync(definitions, old.Events, cancellationToken);
                old.Database.Dispose();
            }

            _builder = changed;
        }
        finally
        {
            _replacing.Release();
        }

        async Task ValidateAsync(Store preview, bool isShared)
        {
            using var own = isShared ? null : preview.Database;
            await preview.Catalog.CheckAsync(cancellationToken);
            await validate(preview);
        }
    }

    public void Dispose() => _current.Database.Dispose();

    private static bool ConnectsAlike(Definitions left, Definitions right) =>
        left.Database == right.Database
        && (left.Database == Definitions.InMemory
            || (left.Options.Wal == right.Options.Wal
                && left.Options.BusyTimeout == right.Options.BusyTimeout
                && left.Options.ConfigureConnection?.Method == right.Options.ConfigureConnection?.Method
                && !left.Options.ReadOnly
                && !right.Options.ReadOnly));
}
