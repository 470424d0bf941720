using System.Text;

namespace LatticeSql.Output;

/// <summary>
/// Gives every entity a folder of its own. The result depends on which entities there are, never on the order in which
/// they came, and each step looks only at those that ask for one name: so a change renames only its neighbours.
/// </summary>
internal static class FolderNames
{
    private const int FirstSuffix = 8;
    private const int SuffixStep = 4;
    private const int LongestSuffixBytes = 48;

    /// <summary>The folder that an entity had after <see cref="AddSuffixes"/>.</summary>
    public static string Wanted(string folder) =>
        folder.LastIndexOf(PortablePath.Disambiguator) is var mark && mark > folder.LastIndexOf('/')
            ? folder[..mark]
            : folder;

    /// <summary>Step one: entities that ask for the same name each get the start of their key after it.</summary>
    /// <param name="entities">Whole groups: for each name, all who ask for it.</param>
    /// <param name="reserved">Names that none of them may have.</param>
    public static void AddSuffixes(List<Placement> entities, HashSet<long> reserved)
    {
        entities.ForEach(entity => entity.Folder = entity.Name);
        foreach (var group in Clashing(entities, reserved))
        {
            var longest = Math.Min(group.Max(entity => entity.KeyText.Length), LongestSuffixBytes);
            var length = FirstSuffix;
            while (length < longest
                && group.DistinctBy(entity => PortablePath.Fold(Suffix(entity, length))).Count() < group.Count)
            {
                length += SuffixStep;
            }

            group.ForEach(entity => entity.Folder = $"{entity.Name}-{Suffix(entity, length)}");
        }
    }

    /// <summary>Step two: a suffixed name that still clashes gets a hash of the entity's id too.</summary>
    /// <param name="entities">Whole groups: for each folder after step one, all who have it.</param>
    /// <param name="reserved">Names that none of them may have.</param>
    public static void Disambiguate(List<Placement> entities, HashSet<long> reserved)
    {
        var clashing = Clashing(entities, reserved).SelectMany(group => group);
        foreach (var entity in clashing.Where(entity => entity.Folder != entity.Name))
        {
            entity.Folder += PortablePath.Disambiguator + Hash64.Hex(Hash64.Of(entity.Id));
        }
    }

    private static string Suffix(Placement entity, int length)
    {
        var suffix = Storage.ValueText.Cut(entity.KeyText, length);
        while (Encoding.UTF8.GetByteCount(suffix) > LongestSuffixBytes)
        {
            suffix = Storage.ValueText.Cut(suffix, suffix.Length - 1);
        }

        return suffix.TrimEnd('.', ' ');
    }

    private static List<List<Placement>> Clashing(List<Placement> entities, HashSet<long> reserved)
    {
        var sorted = entities.ToArray();
        var identities = Array.ConvertAll(sorted, entity => PortablePath.Identity(entity.Folder));
        Array.Sort(identities, sorted);
        List<List<Placement>> groups = [];
        for (int start = 0, end = 0; start < sorted.Length; start = end)
        {
            while (end < sorted.Length && identities[end] == identities[start])
            {
                end++;
            }

            if (end - start > 1 || reserved.Contains(identities[start]))
            {
                groups.Add([.. sorted[start..end]]);
            }
        }

        return groups;
    }
}
