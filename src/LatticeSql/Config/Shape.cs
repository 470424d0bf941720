namespace LatticeSql.Config;

/// <summary>The keys that one kind of map may hold.</summary>
/// <param name="name">Its name under <c>$defs</c> in the JSON Schema, which tests keep in step with the keys.</param>
/// <param name="keys">The keys that are read.</param>
internal sealed class Shape(string name, params string[] keys)
{
    public string Name => name;

    public IReadOnlyList<string> Keys => keys;

    /// <summary>Keys that are spelt right, but ask for a feature that this version lacks.</summary>
    public IReadOnlyList<string> Unsupported { get; init; } = [];

    /// <summary>Whether a stray key may be a piece of an unquoted secret, and so must not be shown.</summary>
    public bool HoldsSecret { get; init; }
}
