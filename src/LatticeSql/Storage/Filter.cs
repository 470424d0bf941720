using System.Collections;

namespace LatticeSql;

/// <summary>One condition on a column. All the filters of a query must hold.</summary>
public sealed class Filter
{
    internal Filter(string column, FilterOperator op, object? value = null)
    {
        ArgumentNullException.ThrowIfNull(column);
        (Column, Operator, Value) = (column, op, value);
    }

    internal string Column { get; }

    internal FilterOperator Operator { get; }

    /// <summary>The operand: an <c>object?[]</c> for <see cref="FilterOperator.In"/>.</summary>
    internal object? Value { get; }

    /// <summary>Whether nearly every row passes, so that its index would only get in the way of the order.</summary>
    internal bool AvoidsIndex { get; private init; }

    /// <summary>The column equals the value. Null matches null.</summary>
    public static Filter Eq(string column, object? value) => new(column, FilterOperator.Eq, value);

    /// <summary>The column has a value, and it differs from this one.</summary>
    public static Filter Ne(string column, object? value) => new(column, FilterOperator.Ne, value);

    /// <summary>The column is greater than the value.</summary>
    public static Filter Gt(string column, object value) => new(column, FilterOperator.Gt, value);

    /// <summary>The column is at least the value.</summary>
    public static Filter Gte(string column, object value) => new(column, FilterOperator.Gte, value);

    /// <summary>The column is less than the value.</summary>
    public static Filter Lt(string column, object value) => new(column, FilterOperator.Lt, value);

    /// <summary>The column is at most the value.</summary>
    public static Filter Lte(string column, object value) => new(column, FilterOperator.Lte, value);

    /// <summary>The column matches a SQL pattern, where <c>%</c> is any text and <c>_</c> any character.</summary>
    public static Filter Like(string column, string pattern) => new(column, FilterOperator.Like, pattern);

    /// <summary>The column has this text in it, with ASCII letters in either case.</summary>
    public static Filter Contains(string column, string text) => new(
        column,
        FilterOperator.EscapedLike,
        $"%{text.Replace(@"\", @"\\").Replace("%", @"\%").Replace("_", @"\_")}%");

    /// <summary>The column equals one of the values, however many. No values match no row.</summary>
    public static Filter In(string column, IEnumerable values)
    {
        ArgumentNullException.ThrowIfNull(values);
        object?[] list = values is (string or byte[]) ? [values] : [.. values.Cast<object?>()];
        return new(column, FilterOperator.In, list);
    }

    /// <summary>The column is null.</summary>
    public static Filter IsNull(string column) => new(column, FilterOperator.IsNull);

    /// <summary>The column is not null.</summary>
    public static Filter IsNotNull(string column) => new(column, FilterOperator.IsNotNull);

    internal Filter WithoutIndex(bool avoidsIndex) => new(Column, Operator, Value) { AvoidsIndex = avoidsIndex };
}

internal enum FilterOperator
{
    Eq,
    Ne,
    Gt,
    Gte,
    Lt,
    Lte,
    Like,
    EscapedLike,
    In,
    IsNull,
    IsNotNull,
}
