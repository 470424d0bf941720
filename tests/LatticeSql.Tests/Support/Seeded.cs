using CsCheck;

namespace LatticeSql.Tests.Support;

internal static class Seeded
{
    /// <summary>Checks the same cases on every run. CsCheck's own seed fixes only the first case.</summary>
    public static void Check<T>(Gen<T> cases, int count, Action<T> assert)
    {
        var random = new PCG(stream: 1, seed: 2026);
        for (var i = 0; i < count; i++)
        {
            assert(cases.Generate(random, null, out _));
        }
    }
}
