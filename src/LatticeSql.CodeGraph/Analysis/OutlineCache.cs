using LatticeSql.CodeGraph.Indexing;

namespace LatticeSql.CodeGraph.Analysis;

/// <summary>
/// The outlines that were last used. As objects they take many times their bytes, so not all can stay.
/// </summary>
internal sealed class OutlineCache(Surroundings surroundings)
{
    /// <summary>In stored bytes. That is about 15 MB of source, and 200 MB of objects.</summary>
    private const int MostKept = 8 << 20;

    private readonly Dictionary<string, byte[]?> _stored = [];
    private readonly Dictionary<string, LinkedListNode<(string Path, Outline Outline)>> _kept = [];
    private readonly LinkedList<(string Path, Outline Outline)> _byUse = [];
    private long _keptBytes;

    public void Add(string path, Outline outline, byte[] bytes)
    {
        lock (_stored)
        {
            _stored[path] = bytes;
            if (!_kept.ContainsKey(path))
            {
                (_kept[path], _keptBytes) = (_byUse.AddLast((path, outline)), _keptBytes + bytes.Length);
            }

            while (_keptBytes > MostKept && _byUse.First!.Value.Path is var oldest && oldest != path)
            {
                _keptBytes -= _stored[oldest]!.Length;
                _kept.Remove(oldest);
                _byUse.RemoveFirst();
            }
        }
    }

    /// <summary>Null for a file that was left out.</summary>
    public Outline? Get(string path)
    {
        byte[]? bytes;
        lock (_stored)
        {
            if (_kept.TryGetValue(path, out var node))
            {
                _byUse.Remove(node);
                _byUse.AddLast(node);
                return node.Value.Outline;
            }

            bytes = _stored.GetValueOrDefault(path);
        }

        bytes ??= surroundings.Stored(path);
        if (bytes is null)
        {
            return null;
        }

        using var reader = new OutlineReader(path, bytes);
        var outline = reader.ToOutline();
        Add(path, outline, bytes);
        return outline;
    }
}
