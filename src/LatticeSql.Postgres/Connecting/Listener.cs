using Npgsql;

namespace LatticeSql.Postgres.Connecting;

/// <summary>Rings when a trigger announces a commit. Its hearers also poll, so a lost notice only costs time.</summary>
internal sealed class Listener(Server server) : IDisposable
{
    public const string Channel = "lattice";

    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private CancellationTokenSource? _stop;
    private Action? _hearers;

    public void Add(Action hearer)
    {
        lock (_gate)
        {
            _hearers += hearer;
            if (_stop is null)
            {
                var token = (_stop = new()).Token;
                _ = Task.Run(() => KeepListeningAsync(token), token);
            }
        }
    }

    public void Remove(Action hearer)
    {
        lock (_gate)
        {
            if ((_hearers -= hearer) is null)
            {
                Dispose();
            }
        }
    }

    public void Ring() => _hearers?.Invoke();

    public void Dispose() => _ = Interlocked.Exchange(ref _stop, null)?.CancelAsync();

    private static async Task RunAsync(NpgsqlConnection connection, string sql)
    {
        await using var command = new NpgsqlCommand(sql, connection);
        await command.ExecuteNonQueryAsync();
    }

    private async Task KeepListeningAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            await ListenAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await Task.Delay(RetryPause, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task ListenAsync(CancellationToken stop)
    {
        await using var connection = await server.ConnectAsync(stop);
        connection.Notification += (_, _) => Ring();
        await RunAsync(connection, $"LISTEN {Channel}");

        // For whatever was committed while nobody listened.
        Ring();
        try
        {
            while (true)
            {
                await connection.WaitAsync(stop);
            }
        }
        catch (OperationCanceledException)
        {
            await RunAsync(connection, $"UNLISTEN {Channel}");
        }
    }
}
