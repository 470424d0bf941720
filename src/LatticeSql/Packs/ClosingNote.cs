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

        var tables = string.Join('|', incomplete.Select(group => group.Table?.Name).OfType<string>().Distinct());
        var search = tables.Length > 0 ? $", or run `lattice search WORDS --table {tables}`" : "";
        return $"Left out: {string.Join("; ", incomplete.Select(Describe))}. For more, raise the budget{search}.\n";

        string Describe(RowGroup group)
        {
            var (name, missing) = (group.Key ?? group.Section.Name, group.Rows.Count - byGroup[group].Count());
            var cut = byGroup[group].Count(row => row.IsShortened);
            return $"{missing} of {group.Rows.Count} rows of {name}{(cut > 0 ? $", and parts of {cut}" : "")}";
        }
    }

    public static string Brief(int rows, bool isCut)
    {
        var what = !isCut ? $"{rows} rows" : rows > 0 ? $"the rest, and {rows} rows" : "the rest";
        return !isCut && rows == 0 ? "" : $"Left out: {what}. Raise the budget.\n";
    }
}
