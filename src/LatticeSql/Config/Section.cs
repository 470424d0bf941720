using System.Diagnostics;

namespace LatticeSql.Config;

/// <summary>A map whose keys have all been found in its <see cref="Shape"/>.</summary>
internal sealed class Section
{
    private readonly Setting _map;
    private readonly Shape _shape;
    private readonly List<Setting> _entries;

    public Section(Setting map, Shape shape)
    {
        (_map, _shape, _entries) = (map, shape, map.Entries());
        foreach (var entry in _entries)
        {
            if (!shape.Keys.Contains(entry.Key))
            {
                throw entry.Origin.Error(Objection(entry));
            }
        }
    }

    /// <summary>The key's setting, or null if it is left out or has no value.</summary>
    public Setting? this[string key] => Written(key) is { IsNull: false } setting ? setting : null;

    /// <summary>The key's setting even if its value is null, for the keys where null is a value.</summary>
    public Setting? Written(string key)
    {
        Debug.Assert(_shape.Keys.Contains(key), $"'{key}' is missing from the shape '{_shape.Name}'.");
        return _entries.Find(entry => entry.Key == key);
    }

    public Setting Required(string key) => _map.Required(key);

    /// <summary>The setting of whichever is given of two keys that exclude each other.</summary>
    public Setting? Either(string key, string other) => this[key] is not null && this[other] is { } second
        ? throw second.Error($"'{key}' is given too. Keep one of the two.")
        : this[key] ?? this[other];

    private string Objection(Setting entry)
    {
        var place = _map.Path.Length == 0 ? "at the top level" : $"in {_map.Path}";
        if (_shape.Unsupported.Contains(entry.Key))
        {
            return $"'{entry.Key}' {place} is not supported in this version of Lattice. Remove it.";
        }

        if (_shape.HoldsSecret && entry.IsNull)
        {
            return $"Unknown key {place}. The keys are: {string.Join(", ", _shape.Keys)}. " +
                   "Put a space after each colon, and quotes around a value that holds a comma.";
        }

        var remedy = entry.Key.Contains(':')
            ? "Put a space after the colon."
            : Spelling.Suggest(entry.Key, _shape.Keys);
        return $"Unknown key '{Excerpt.Of(entry.Key)}' {place}. {remedy}";
    }
}
