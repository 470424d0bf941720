using System.Globalization;

namespace LatticeSql.Cli.Terminal;

internal static class SearchPrinter
{
    /// <summary>Prints one query's results, and flushes: a program may be waiting to send the next.</summary>
    public static void Print(IReadOnlyList<SearchHit> hits, bool asJson, string? heading)
    {
        if (asJson)
        {
            var objects = hits.Select(hit => Row.From(
                new { table = hit.Table, key = hit.Key, score = hit.Score, row = hit.Row, snippet = hit.Snippet }));
            Out.Write($"[{string.Join(',', objects)}]\n");
        }
        else
        {
            PrintLines(hits, heading);
        }

        Out.Flush();
    }

    private static void PrintLines(IReadOnlyList<SearchHit> hits, string? heading)
    {
        if (heading is not null)
        {
            Out.Line($"> {heading}");
        }

        foreach (var hit in hits)
        {
            var key = hit.Key.ReplaceLineEndings(" ");
            Out.Line(string.Create(CultureInfo.InvariantCulture, $"{hit.Score:0.000}  {hit.Table} {key}"));
            Out.Line($"    {hit.Snippet}");
        }

        if (hits.Count == 0)
        {
            Out.Message("No rows.");
        }
    }
}
