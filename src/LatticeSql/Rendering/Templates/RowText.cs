using LatticeSql.Rendering.Templates;

namespace LatticeSql;

/// <summary>
/// Text made from a row: a pattern such as <c>"{{title}} ({{assignee.name}})"</c>, to which a string converts, or a
/// callback.
/// </summary>
public sealed class RowText
{
    /// <summary>
    /// Fills each <c>{{column}}</c> or <c>{{relation.column}}</c> in; null and unknown names give "".
    /// </summary>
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

    /// <summary>The text for a row, with nothing escaped.</summary>
    internal string Plain(Row row)
    {
        if (Pattern is not { Literals: var literals, Names: var names })
        {
            return Callback!(row) ?? "";
        }

        var text = literals[0];
        for (var i = 0; i < names.Count; i++)
        {
            text += Storage.ValueText.Of(row.Find(names[i])) + literals[i + 1];
        }

        return text;
    }
}
