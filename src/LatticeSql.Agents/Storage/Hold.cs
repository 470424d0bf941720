namespace LatticeSql.Agents.Storage;

/// <summary>A row of <see cref="DueRows"/> that this process has taken. Nothing is written once another has.</summary>
internal sealed class Hold(RuntimeStore store, string table, string key, Row row)
{
    /// <summary>As it was when it was taken.</summary>
    public Row Row => row;

    /// <summary>Its channel or connector.</summary>
    public required string Owner { get; init; }

    public bool IsLost { get; private set; }

    /// <summary>Renews the lease while some work goes on, and cancels the work if it is lost.</summary>
    public async Task KeepAsync(Func<CancellationToken, Task> work, CancellationToken cancellationToken)
    {
        using var wanted = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        var working = Task.Run(() => work(wanted.Token), CancellationToken.None);
        while (true)
        {
            await store.WaitAsync(working, store.Options.Runs.Lease / 3, CancellationToken.None);
            if (working.IsCompleted)
            {
                break;
            }

            await WriteAsync(new { }).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await (IsLost ? wanted.CancelAsync() : Task.CompletedTask);
        }

        await working;
    }

    /// <summary>Sets values and renews the lease, in one transaction with more work.</summary>
    /// <exception cref="OperationCanceledException">Another has taken the row.</exception>
    public async Task WriteAsync(object values, Func<Task>? more = null)
    {
        if (!await TryWriteAsync(Row.From(values).With("due_at", store.LeaseEnd), more))
        {
            throw new OperationCanceledException("Another process has taken over.");
        }
    }

    /// <summary>Gives the row up, unless another has taken it, and says when it is due again.</summary>
    public Task ReleaseAsync(DateTimeOffset? due, object values, Func<Task>? more = null) => TryWriteAsync(
        Row.From(values).With("holder", null).With("due_at", due is { } time ? Stored.Time(time) : null), more);

    private async Task<bool> TryWriteAsync(Row values, Func<Task>? more)
    {
        using var patience = new CancellationTokenSource(store.Options.Runs.Lease);
        IsLost = !await store.InsistAsync(
            async () =>
            {
                var present = await store.FirstAsync($"SELECT holder FROM {table} WHERE {key} = ?", row[key], default);
                if (!Equals(present?["holder"], row["holder"]))
                {
                    return false;
                }

                await store.Db.Table(table).UpdateAsync(row[key]!, values);
                await (more?.Invoke() ?? Task.CompletedTask);
                return true;
            },
            patience.Token);
        return !IsLost;
    }
}
