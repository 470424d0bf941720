namespace LatticeSql;

/// <summary>Holds calls back for as long as a service has asked, by whatever its limits count.</summary>
public sealed class RateGate
{
    private readonly Dictionary<string, long> _opensAt = [];

    private static long Now => Environment.TickCount64;

    /// <summary>Lets no call with a key pass for a time. With none, nothing changes.</summary>
    public void Close(string key, TimeSpan? pause)
    {
        lock (_opensAt)
        {
            foreach (var open in _opensAt.Where(gate => gate.Value <= Now).ToList())
            {
                _opensAt.Remove(open.Key);
            }

            var until = Now + (long)Math.Ceiling(pause?.TotalMilliseconds ?? 0);
            _opensAt[key] = Math.Max(until, _opensAt.GetValueOrDefault(key));
        }
    }

    /// <summary>Waits until none of some keys is held back.</summary>
    public async Task WaitAsync(IReadOnlyList<string> keys, CancellationToken cancellationToken = default)
    {
        while (Left(keys) is > 0 and var milliseconds)
        {
            await Task.Delay(TimeSpan.FromMilliseconds(milliseconds), cancellationToken);
        }
    }

    private long Left(IReadOnlyList<string> keys)
    {
        lock (_opensAt)
        {
            return keys.Max(_opensAt.GetValueOrDefault) - Now;
        }
    }
}
