using System.Collections.Immutable;
using LatticeSql.Agents.Storage;

namespace LatticeSql.Agents.Config;

/// <summary>The channels or the connectors of a process. Those of code win over the config's.</summary>
internal sealed class Roster<T>(string kind)
    where T : class
{
    private ImmutableDictionary<string, T> _registered = [];
    private volatile Dictionary<string, Entry<T>> _configured = [];

    public IReadOnlyList<string> Names => [.. _configured.Keys.Union(_registered.Keys).Order(StringComparer.Ordinal)];

    public List<T> All => [.. Names.Select(Find).OfType<T>()];

    public T? Find(string name) =>
        _registered.GetValueOrDefault(name) ?? _configured.GetValueOrDefault(name)?.Made.Value;

    public T Get(string name) => Find(name) ?? throw new LatticeException(
        $"There is no {kind} '{Stored.Brief(name)}'. " +
        (Names.Count == 0 ? $"Add one under {kind}s in the config." : Spelling.Suggest(name, Names)));

    public void Put(string name, T value)
    {
        Stored.CheckSlug(name, $"a {kind}");
        ImmutableInterlocked.Update(ref _registered, all => all.SetItem(name, value));
    }

    public void Remove(string name) => ImmutableInterlocked.TryRemove(ref _registered, name, out _);

    /// <summary>An entry that is unchanged keeps its object, and so its connection.</summary>
    public void Follow(Dictionary<string, Entry<T>> configured) => _configured = configured.ToDictionary(
        pair => pair.Key,
        pair => _configured.GetValueOrDefault(pair.Key) is { } old && old.Spelling == pair.Value.Spelling
            ? old
            : pair.Value);
}
