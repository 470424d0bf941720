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
        await _replacing.WaitAsync(cancellationToken);
        try
        {
            var (old, changed) = (_current, change(_builder));
            var definitions = changed.Build();
            if (ConnectsAlike(old.Definitions, definitions))
            {
                var preview = await Store.PreviewAsync(definitions, old.Transactions, old.Events, cancellationToken);
                await ValidateAsync(preview, validate, isShared: preview.Database == old.Database);
                _current = await Store.SetUpAsync(definitions, old.Transactions, old.Events, cancellationToken);
            }
            else
            {
                var readOnly = definitions with { Options = definitions.Options with { ReadOnly = true } };
                await ValidateAsync(
                    await Store.OpenAsync(readOnly, old.Events, cancellationToken), validate, isShared: false);
                _current = await Store.OpenAsync(definitions, old.Events, cancellationToken);
                old.Database.Dispose();
            }

            _builder = changed;
        }
        finally
        {
            _replacing.Release();
        }
    }

    public void Dispose() => _current.Database.Dispose();

    private static bool ConnectsAlike(Definitions left, Definitions right) =>
        left.Database == right.Database
        && (left.Database == Definitions.InMemory
            || (left.Options.Wal == right.Options.Wal
                && left.Options.BusyTimeout == right.Options.BusyTimeout
                && !left.Options.ReadOnly
                && !right.Options.ReadOnly));

    private static async Task ValidateAsync(Store preview, Func<Store, Task> validate, bool isShared)
    {
        using var own = isShared ? null : preview.Database;
        await validate(preview);
    }
}
