using CsCheck;

namespace LatticeSql.Tests.Rendering;

internal static class Pieces
{
    /// <summary>Texts made of a few awkward pieces, which random characters would rarely spell.</summary>
    public static Gen<string> Joined(int most, params string[] pieces) =>
        Gen.Int[0, pieces.Length - 1].Array[0, most].Select(picks => string.Concat(picks.Select(i => pieces[i])));
}
