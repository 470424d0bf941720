using LatticeSql.Search.Text;

namespace LatticeSql.Packs;

/// <summary>A rough match of a task with text that is in no index: a row of raw SQL, or a part of one value.</summary>
internal sealed class TaskWords(string? task)
{
    /// <summary>Comparing only the starts of words stands in for a stemmer.</summary>
    private const int StemLength = 5;

    private const int ExcerptBytes = 600;

    private readonly List<string> _stems = QueryTerms.Of(task ?? "")
        .ConvertAll(term => " " + (term.Contains(' ') || term.Length <= StemLength ? term : term[..StemLength]));

    /// <summary>The share of the task's terms that a text has, from 0 to 1.</summary>
    public double ShareIn(string text)
    {
        var words = " " + Words.Of(text);
        return _stems.Count(stem => words.Contains(stem, StringComparison.Ordinal)) / Math.Max(1.0, _stems.Count);
    }

    /// <summary>The row with each long value cut down to its best passage, or null if it has no long value.</summary>
    public Row? Shorten(Row row)
    {
        Row? shortened = null;
        foreach (var (column, value) in row)
        {
            if (value is string text && Passages.Of(text, ExcerptBytes) is { Count: > 1 } passages)
            {
                var (at, best) = passages.Index().MaxBy(passage => ShareIn(passage.Item));
                var excerpt = $"{(at > 0 ? "… " : "")}{best}{(at < passages.Count - 1 ? " …" : "")}";
                shortened = (shortened ?? row).With(column, excerpt);
            }
        }

        return shortened;
    }
}
