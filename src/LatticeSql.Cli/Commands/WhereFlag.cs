using System.CommandLine;
using System.Globalization;

namespace LatticeSql.Cli.Commands;

internal static class WhereFlag
{
    public static Option<string[]> Option { get; } = Flags.Many(
        "--where", "column=value", "A condition; repeat it for more. Also !=, <, <=, >, >= and ~= (SQL's LIKE).");

    public static Filter[] Filters(this ParseResult parsed) => [.. (parsed.GetValue(Option) ?? []).Select(FilterOf)];

    private static Filter FilterOf(string condition)
    {
        var at = condition.AsSpan().IndexOfAny("=<>");
        var start = at > 0 && condition[(at - 1)..] is ['!' or '~', '=', ..] ? at - 1 : at;
        if (start <= 0)
        {
            throw new LatticeException(
                $"--where takes a column, a sign and a value, such as status=open, not '{condition}'.");
        }

        var end = condition[at..] is ['<' or '>', '=', ..] ? at + 2 : at + 1;
        var (column, text) = (condition[..start].Trim(), condition[end..]);

        // A shell has only text, and some columns tell 1 from '1', so an equality takes either.
        var value = ValueOf(text);
        return condition[start..end] switch
        {
            "=" => Equals(value, text) ? Filter.Eq(column, text) : Filter.In(column, new[] { text, value }),
            "!=" => Filter.Ne(column, value),
            "~=" => Filter.Like(column, text),
            "<" => Filter.Lt(column, value ?? text),
            "<=" => Filter.Lte(column, value ?? text),
            ">" => Filter.Gt(column, value ?? text),
            _ => Filter.Gte(column, value ?? text),
        };
    }

    private static object? ValueOf(string text) => text switch
    {
        "null" => null,
        "true" or "false" => text == "true",
        _ when long.TryParse(text, CultureInfo.InvariantCulture, out var whole) && Markdown.Cell(whole) == text =>
            whole,
        _ when double.TryParse(text, CultureInfo.InvariantCulture, out var real) && double.IsFinite(real)
            && Markdown.Cell(real) == text => real,
        _ => text,
    };
}
