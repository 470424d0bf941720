using System.Collections;

namespace LatticeSql.Output;

/// <summary>
/// Paths kept as folder and name, whose strings the files share: half a million take a few megabytes.
/// </summary>
/// <param name="root">If given, the paths are read as full ones under it.</param>
internal sealed class PathList(OutputFolder? root = null) : IReadOnlyList<string>
{
    private readonly List<string> _folders = [];
    private readonly List<string> _names = [];
    private HashSet<string>? _listed;

    public int Count => _names.Count;

    public string this[int index] =>
        PortablePath.Join(_folders[index], _names[index]) is var path && root is not null ? root[path] : path;

    public void Add(string folder, string name)
    {
        if (_listed?.Add(PortablePath.Join(folder, name)) != false)
        {
            _folders.Add(folder);
            _names.Add(name);
        }
    }

    /// <summary>From now on, a path that is listed already is not added again.</summary>
    public void KeepDistinct() => _listed ??= [.. _folders.Zip(_names, PortablePath.Join)];

    public IEnumerator<string> GetEnumerator()
    {
        for (var i = 0; i < Count; i++)
        {
            yield return this[i];
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
