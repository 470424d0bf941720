namespace LatticeSql.Packs;

/// <summary>The last line of a pack: what was left out, and how to get it.</summary>
internal static class ClosingNote
{
    public static string For(List<PackSection> sections, List<PackRow> chosen)
    {
        var byGroup = chosen.ToLookup(row => row.Group);
        var incomplete = sections.SelectMany(section => section.Groups)
            .Where(group => byGroup[group].Count(row => !row.IsShortened) < group.Rows.Count).ToList();
        if (incomplete.Count == 0)
        {
            return "Nothing was left out.\n";
        }

        // An agent may paste the command into a shell, so only a name that needs no quoting goes into it.
        var tables = incomplete.Select(group => group.Table?.Name).OfType<string>().Distinct().ToList();
        var table = tables is [var only] && only.All(c => char.IsLetterOrDigit(c) || c == '_') ? only : "TABLE";
        var which = table == "TABLE" ? $" on {string.Join(", ", tables.Select(Markdown.Cell))}" : "";
        var search = tables.Count > 0 ? $", or run `lattice search WORDS --table {table}`{which}" : "";
        return $"Left out: {string.Join("; ", incomplete.Select(Describe))}. For more, raise the budget{search}.\n";

        string Describe(RowGroup group)
        {
            var (name, missing) = (group.Key ?? group.Section.Name, group.Rows.Count - byGroup[group].Count());
            var cut = byGroup[group].Count(row => row.IsShortened);
            var what = cut == 0 ? $"{missing}" : missing == 0 ? $"parts of {cut}" : $"{missing}, and parts of {cut},";
            return $"{what} of {group.Rows.Count} rows of {name}";
        }
    }

    public static string Brief(int rows, bool isCut)
    {
        var what = !isCut ? $"{rows} rows" : rows > 0 ? $"the rest, and {rows} rows" : "the rest";
        return !isCut && rows == 0 ? "" : $"Left out: {what}. Raise the budget.\n";
    }
}
