namespace LatticeSql.Config.Yaml;

/// <summary>
/// Gathers a map's entries. A key keeps the place where it first appears. A written key wins over a merged one, and
/// an earlier merged key over a later one.
/// </summary>
internal sealed class MapBuilder(string path, int line)
{
    private readonly List<YamlEntry> _firstSeen = [];
    private readonly HashSet<string> _keys = [];
    private readonly Dictionary<string, YamlEntry> _written = [];

    public void Add(YamlEntry entry)
    {
        if (!_written.TryAdd(entry.Key, entry))
        {
            throw new ConfigException(path, entry.Line,
                $"The key '{Excerpt.Of(entry.Key)}' is already given on line {_written[entry.Key].Line}. " +
                "Remove or rename one of the two.");
        }

        Place(entry);
    }

    public void Merge(YamlEntry merge)
    {
        foreach (var source in merge.Value is YamlList list ? list.Items : [merge.Value])
        {
            var map = source as YamlMap ?? throw new ConfigException(
                path, merge.Line, "'<<' merges a map or a list of maps, as in <<: *defaults.");
            foreach (var entry in map.Entries)
            {
                Place(entry);
            }
        }
    }

    public YamlMap Build() => new(line, _firstSeen.ConvertAll(entry => _written.GetValueOrDefault(entry.Key, entry)));

    private void Place(YamlEntry entry)
    {
        if (_keys.Add(entry.Key))
        {
            _firstSeen.Add(entry);
        }
    }
}
