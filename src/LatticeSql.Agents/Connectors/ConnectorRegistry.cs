using LatticeSql.Agents.Config;
using LatticeSql.Agents.Runs;
using LatticeSql.Agents.Storage;

namespace LatticeSql;

/// <summary>This process's connectors: the config's, and those that code has added. A worker syncs all.</summary>
public sealed class ConnectorRegistry
{
    private readonly RuntimeStore _store;

    internal ConnectorRegistry(RuntimeStore store) =>
        (_store, Due) = (store, new(store, Tables.Connector, key: "name", owner: "name"));

    /// <summary>Their names.</summary>
    public IReadOnlyList<string> Names => Roster.Names;

    internal Roster<Connector> Roster { get; } = new("connector");

    internal DueRows Due { get; }

    private Table<Row> Rows => _store.Db.Table(Tables.Connector);

    /// <summary>The connector with a name.</summary>
    public Connector Get(string name) => Roster.Get(name);

    /// <summary>Adds a connector, or replaces the one with its name, whose cursor it goes on from.</summary>
    public void Register(Connector connector)
    {
        Roster.Put(connector.Options.Name, connector);
        _store.NoteChange();
    }

    /// <summary>Takes away a connector that code has added. Its rows and its cursor stay.</summary>
    public void Remove(string name) => Roster.Remove(name);

    /// <summary>Syncs now. It takes over from a sync that is under way, or whose process has died.</summary>
    /// <param name="name">The connector.</param>
    /// <param name="isFull">Whether to forget the cursor, and fetch everything again.</param>
    /// <param name="cancellationToken">Stops it. What it has committed stays.</param>
    public async Task<SyncCounts> SyncAsync(
        string name, bool isFull = false, CancellationToken cancellationToken = default)
    {
        var connector = Get(name);
        var hold = await _store.WriteAsync(
            async () =>
            {
                await Rows.UpsertAsync(
                    isFull ? new { name, cursor = (string?)null } : new { name }, CancellationToken.None);
                return await Due.TakeAsync(name);
            },
            cancellationToken);
        return await RunAsync(connector, hold, cancellationToken);
    }

    /// <summary>How each connector's last sync has ended, in any process.</summary>
    public async Task<IReadOnlyList<ServiceHealth>> HealthAsync(CancellationToken cancellationToken = default)
    {
        var rows = (await Rows.QueryAsync(cancellationToken)).ToDictionary(row => row.Text("name"));
        return [.. Names.Select(name => HealthOf(name, rows.GetValueOrDefault(name)))];
    }

    /// <summary>Gives a connector its row, and a due time that fits its interval.</summary>
    internal Task PlanAsync(Connector connector, CancellationToken cancellationToken) => _store.WriteAsync(
        async () =>
        {
            var (name, every) = (connector.Options.Name, connector.Options.Every);
            var row = await Rows.GetAsync(name, cancellationToken);
            var last = row?["error"] is null ? row?.Get<DateTimeOffset?>("synced_at") : null;
            var due = new[] { row?.Get<DateTimeOffset?>("due_at"), last + every ?? _store.Now }.Min();
            if (row?["holder"] is null)
            {
                var values = Row.From(new { name });
                await Rows.UpsertAsync(every is null ? values : values.With("due_at", due), cancellationToken);
            }
        },
        cancellationToken);

    /// <summary>Has a worker sync soon, in a turn of the store.</summary>
    internal async Task RequestAsync(string name, CancellationToken cancellationToken)
    {
        if ((await Rows.GetAsync(name, cancellationToken))?["holder"] is null)
        {
            await Rows.UpsertAsync(new { name, due_at = _store.Now }, cancellationToken);
        }
    }

    internal async Task<SyncCounts> RunAsync(Connector connector, Hold hold, CancellationToken cancellationToken)
    {
        var (name, every) = (connector.Options.Name, connector.Options.Every);
        var session = new SyncSession(_store.Db, hold);
        try
        {
            await hold.KeepAsync(token => connector.SyncAsync(session, token), cancellationToken);
        }
        catch (OperationCanceledException) when (hold.IsLost || cancellationToken.IsCancellationRequested)
        {
            await hold.ReleaseAsync(_store.Now, new { });
            cancellationToken.ThrowIfCancellationRequested();
            throw new LatticeException($"Another sync of '{name}' has taken over, and goes on from here.");
        }
        catch (Exception error)
        {
            var failures = hold.Row.Get<int>("failures") + 1;
            var pause = error is LatticeException { IsTransient: false }
                ? every
                : Backoff.After(failures, (error as ServiceException)?.RetryAfter);
            await hold.ReleaseAsync(
                every is null ? null : _store.Now + pause,
                new { error = error.Message, failures },
                () => _store.RecordAsync(new ConnectorFailed(name, error.Message), default));
            throw;
        }

        var synced = new ConnectorSynced(name, session.Counts);
        await hold.ReleaseAsync(
            _store.Now + every,
            new { synced_at = _store.Now, error = (string?)null, failures = 0 },
            () => synced.Counts == default ? _store.AnnounceAsync(synced) : _store.RecordAsync(synced, default));
        return session.Counts;
    }

    private static ServiceHealth HealthOf(string name, Row? row) =>
        row?["error"] is string error ? new(name, HealthState.Failing, error)
        : row?.Get<DateTimeOffset?>("synced_at") is { } time ? new(name, HealthState.Healthy, $"Synced at {time:u}.")
        : new(name, HealthState.Unknown, "No sync has ended yet.");
}
