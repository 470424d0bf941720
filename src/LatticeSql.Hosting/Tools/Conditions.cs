using System.Text.Json;

namespace LatticeSql.Hosting.Tools;

/// <summary>Reads a tool's <c>where</c>.</summary>
internal static class Conditions
{
    public const string Description =
        "Column to value; all must hold. A list means any of, null means empty. Or an operator: "
        + "{\"priority\":{\"lte\":2}}; eq, ne, gt, gte, lt, lte, in, like, contains.";

    private const int Most = 100;

    public static Filter[] Read(VisibleTable table, Dictionary<string, JsonElement>? where)
    {
        Filter[] filters =
        [
            .. (where ?? []).SelectMany(condition => condition.Value.ValueKind == JsonValueKind.Object
                ? Operators(table, condition.Key, condition.Value)
                : [Read(table, condition.Key, "eq", condition.Value)]),
        ];
        return filters.Length <= Most ? filters : throw new LatticeException($"Give at most {Most} conditions.");
    }

    private static List<Filter> Operators(VisibleTable table, string column, JsonElement operators) =>
        operators.EnumerateObject().Select(op => Read(table, column, op.Name, op.Value)).ToList() is [_, ..] filters
            ? filters
            : throw new LatticeException($"The condition on {Answers.Quote(column)} is empty. {Description}");

    private static Filter Read(VisibleTable table, string column, string op, JsonElement operand)
    {
        var isFlag = table.Columns.Any(known => known.Type == ColumnType.Flag
            && known.Name.Equals(column, StringComparison.OrdinalIgnoreCase));
        return (op.TrimStart('$').ToLowerInvariant(), operand.ValueKind) switch
        {
            ("eq" or "in", JsonValueKind.Array) => Filter.In(column, operand.EnumerateArray().Select(Value).ToList()),
            ("eq" or "in", _) => Filter.Eq(column, Value(operand)),
            ("ne", _) => Filter.Ne(column, Value(operand)),
            (_, JsonValueKind.Null) => throw Mistake("Only eq and ne take null."),
            ("gt", _) => Filter.Gt(column, Value(operand)!),
            ("gte", _) => Filter.Gte(column, Value(operand)!),
            ("lt", _) => Filter.Lt(column, Value(operand)!),
            ("lte", _) => Filter.Lte(column, Value(operand)!),
            ("like", _) => Filter.Like(column, Answers.TextOf(operand)!),
            ("contains", _) => Filter.Contains(column, Answers.TextOf(operand)!),
            _ => throw Mistake($"{Answers.Quote(op)} is no operator."),
        };

        object? Value(JsonElement value) => value.ValueKind switch
        {
            JsonValueKind.Null => null,
            JsonValueKind.True or JsonValueKind.False => value.GetBoolean(),
            JsonValueKind.Number => value.TryGetInt64(out var whole) ? whole : (object)value.GetDouble(),
            JsonValueKind.String when isFlag && bool.TryParse(value.GetString(), out var flag) => flag,
            JsonValueKind.String => value.GetString(),
            _ => throw Mistake("A value must be text, a number, true, false or null."),
        };

        LatticeException Mistake(string what) =>
            new($"In the condition on {Answers.Quote(column)}: {what} {Description}");
    }
}
