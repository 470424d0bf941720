using LatticeSql.Storage;

namespace LatticeSql.Packs;

/// <summary>
/// Chooses the rows that a budget holds. Estimates only guide the choice: what it returns has been counted whole.
/// </summary>
/// <param name="sections">The entity's files.</param>
/// <param name="words">Picks the excerpt of a row that is too long.</param>
/// <param name="budget">The most tokens.</param>
/// <param name="countTokens">Counts them.</param>
internal sealed class Fitter(List<PackSection> sections, TaskWords words, int budget, Func<string, int> countTokens)
{
    /// <summary>Text with more characters for each token of the budget is too long without being counted.</summary>
    private const int MostCharactersInAToken = 64;

    /// <summary>After so many rows in a run that do not fit, the pack counts as full.</summary>
    private const int MostMisfits = 25;

    private const string Separator = "\n\n";

    /// <param name="rows">The best first.</param>
    public (string Text, int Included) Fit(List<PackRow> rows)
    {
        if (rows.Count < budget && Compose(rows) + ClosingNote.For(sections, rows) is var all && Fits(all))
        {
            return (all, rows.Count);
        }

        var chosen = Choose(rows, budget - Count(Compose([]) + ClosingNote.For(sections, [])));
        while (true)
        {
            var text = Compose(chosen) + ClosingNote.For(sections, chosen);
            if (Fits(text))
            {
                return (text, chosen.Count);
            }

            if (chosen.Count == 0)
            {
                return (Squeeze(Compose([]), rows.Count), 0);
            }

            chosen.RemoveAt(chosen.Count - 1);
        }
    }

    private int Count(string text) =>
        text.Length / MostCharactersInAToken > budget ? int.MaxValue / 2 : countTokens(text);

    private bool Fits(string text) => Count(text) <= budget;

    private List<PackRow> Choose(List<PackRow> rows, int room)
    {
        List<PackRow> chosen = [];
        Dictionary<RowGroup, (PackRow[] Rows, int Tokens)> starts = [];
        var misfits = 0;
        foreach (var row in rows.TakeWhile(_ => misfits < MostMisfits && room > 0))
        {
            // A row costs what it adds beside its group's first, which has paid for the heading.
            var section = row.Group.Section;
            if (!starts.TryGetValue(row.Group, out var start))
            {
                starts[row.Group] = start = ([], section.IsOwn ? Count(section.Render([]) + Separator) : 0);
            }

            var cost = Cost();
            if (cost > room && words.Shorten(row.Shown) is { } shortened)
            {
                (row.Shown, row.IsShortened) = (shortened, true);
                cost = Cost();
            }

            misfits = cost > room ? misfits + 1 : 0;
            if (cost <= room)
            {
                chosen.Add(row);
                room -= cost;
                starts[row.Group] = start.Rows.Length == 0 ? ([row], start.Tokens + cost) : start;
            }

            int Cost() => Math.Max(1, Count(section.Render([.. start.Rows, row]) + Separator) - start.Tokens);
        }

        return chosen;
    }

    /// <summary>The entity's own sections, and then the others in the order of their best rows.</summary>
    private string Compose(List<PackRow> rows)
    {
        var bySection = rows.ToLookup(row => row.Group.Section);
        var texts = sections.Where(section => section.IsOwn).Union(bySection.Select(section => section.Key))
            .Select(section => section.Render([.. bySection[section]]));
        return string.Concat(texts.Where(text => text.Length > 0).Select(text => text + Separator));
    }

    /// <summary>For a budget that does not hold even the entity's record and a full note.</summary>
    private string Squeeze(string own, int leftOut)
    {
        if (own + ClosingNote.Brief(leftOut, isCut: false) is var whole && Fits(whole))
        {
            return whole;
        }

        var ending = new[] { $"…{Separator}{ClosingNote.Brief(leftOut, isCut: true)}", "…\n" }.FirstOrDefault(Fits, "");
        var (fits, most) = (0, own.Length);
        while (fits < most)
        {
            var length = fits + ((most - fits + 1) / 2);
            (fits, most) = Fits(ValueText.Cut(own, length) + ending) ? (length, most) : (fits, length - 1);
        }

        return ValueText.Cut(own, fits) + ending;
    }
}
