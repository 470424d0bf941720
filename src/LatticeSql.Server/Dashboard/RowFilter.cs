using System.Globalization;

namespace LatticeSql.Server.Dashboard;

/// <summary>One of the filters in the address of a table's page.</summary>
internal sealed record RowFilter(string Column, string Operator, string Value)
{
    public static IReadOnlyDictionary<string, string> Operators { get; } = new Dictionary<string, string>
    {
        ["eq"] = "is",
        ["ne"] = "is not",
        ["contains"] = "contains",
        ["gte"] = "is at least",
        ["lte"] = "is at most",
        ["empty"] = "is empty",
        ["set"] = "has a value",
    };

    public string Words => $"{Column} {Operators[Operator]}{(Operator is "empty" or "set" ? "" : $" {Value}")}";

    /// <summary>Those that the address has as <c>where</c>, and the one that the form has just added.</summary>
    public static List<RowFilter> Of(PageRequest request) =>
    [
        .. request.All("where").Select(Parse)
            .Append(new RowFilter(request["column"], request["op"], request["value"]))
            .Where(filter => filter.Column != "" && Operators.ContainsKey(filter.Operator))
            .Distinct()
            .Take(20),
    ];

    public override string ToString() => $"{Operator}:{Uri.EscapeDataString(Column)}:{Value}";

    public Filter ToFilter(VisibleTable table)
    {
        object value = table.Column(Column).Type switch
        {
            ColumnType.Flag when bool.TryParse(Value, out var flag) => flag,
            _ => Value,
        };

        // A column with no type, as a view has them, tells 1 from '1'.
        var number = long.TryParse(Value, CultureInfo.InvariantCulture, out var whole) && $"{whole}" == Value
            ? whole
            : value;
        return Operator switch
        {
            "eq" => Equals(number, value) ? Filter.Eq(Column, value) : Filter.In(Column, new[] { value, number }),
            "ne" => Filter.Ne(Column, number),
            "contains" => Filter.Contains(Column, Value),
            "gte" => Filter.Gte(Column, number),
            "lte" => Filter.Lte(Column, number),
            "empty" => Filter.IsNull(Column),
            _ => Filter.IsNotNull(Column),
        };
    }

    private static RowFilter Parse(string text) => text.Split(':', 3) is [var op, var column, var value]
        ? new RowFilter(Uri.UnescapeDataString(column), op, value)
        : new RowFilter("", "", "");
}
