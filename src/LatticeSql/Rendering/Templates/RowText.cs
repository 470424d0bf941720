using LatticeSql.Rendering.Templates;

namespace LatticeSql;

/// <summary>
/// Text made from a row: a pattern such as <c>"{{title}} ({{assignee.name}})"</c>, to which a string converts, or a
/// callback.
/// </summary>
public sealed class RowText
{
    /// <summary>Fills each <c>{{column}}</c> or <c>{{relation.column}}</c> in; null and unknown names give "".</summary>
    public RowText(string pattern)
    {
        ArgumentNullException.ThrowIfNull(pattern);
        Pattern = Pattern.Parse(pattern);
    }

    /// <summary>Asks a callback.</summary>
    public RowText(Func<Row, string?> format)
    {
        ArgumentNullException.ThrowIfNull(format);
        Callback = format;
    }

    internal Pattern? Pattern { get; }

    internal Func<Row, string?>? Callback { get; }

    /// <summary>The columns and relation paths that the text is known to read.</summary>
    internal IReadOnlyList<string> Names => Pattern?.Names ?? [];

    /// <summary>Reads the string as a pattern.</summary>
    public static implicit operator RowText(string pattern) => new(pattern);
}
