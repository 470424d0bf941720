using LatticeSql.Output;

namespace LatticeSql.Scaffolding;

/// <summary>Hands out names that differ in more than case or Unicode form.</summary>
internal sealed class UniqueNames(params IEnumerable<string> reserved)
{
    private readonly HashSet<string> _taken = [.. reserved.Select(PortablePath.Fold)];

    /// <summary>The name if it is free, and else the name with the separator and the first free number.</summary>
    public string Claim(string wanted, string separator = "")
    {
        var name = wanted;
        for (var number = 2; !_taken.Add(PortablePath.Fold(name)); number++)
        {
            name = $"{wanted}{separator}{number}";
        }

        return name;
    }
}
