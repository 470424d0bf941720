using System.Collections.Concurrent;

namespace LatticeSql.Storage;

/// <summary>Remembers what was worked out for a list of column names. Safe from many threads, and bounded.</summary>
internal sealed class ShapeCache<T>
    where T : class
{
    private const int MostKept = 256;

    private readonly ConcurrentDictionary<string, T> _byNames = new();
    private Tuple<RowShape, T>? _last;

    public T? Find(RowShape shape)
    {
        if (_last is { } last && last.Item1 == shape)
        {
            return last.Item2;
        }

        if (_byNames.TryGetValue(shape.Signature, out var value))
        {
            _last = new(shape, value);
        }

        return value;
    }

    public T Keep(RowShape shape, T value)
    {
        if (_byNames.Count >= MostKept)
        {
            _byNames.Clear();
        }

        return _byNames[shape.Signature] = value;
    }
}
