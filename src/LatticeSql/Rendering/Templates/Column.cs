namespace LatticeSql;

/// <summary>A value to show, with its label. A plain string converts to one.</summary>
/// <param name="Key">A column's name or, in a template, <c>relation.column</c>.</param>
/// <param name="Header">The label; the key by default.</param>
/// <param name="Format">Turns the value and its row into text, in place of the usual form.</param>
public sealed record Column(string Key, string? Header = null, Func<object?, Row, string>? Format = null)
{
    internal string Label => Header ?? Key;

    /// <summary>Shows a column under its own name.</summary>
    public static implicit operator Column(string key) => new(key);
}
