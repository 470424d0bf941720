using System.Diagnostics;

namespace LatticeSql.Benchmarks;

/// <summary>Times two calls in turns, so that a slow moment of the machine costs both alike.</summary>
internal static class Race
{
    private const int Rounds = 8;

    public static async Task PrintAsync<T>(string name, T[] inputs, Func<T, Task> ours, Func<T, Task> floor)
    {
        var (mine, theirs) = (TimeSpan.Zero, TimeSpan.Zero);
        for (var round = -Rounds; round < Rounds; round++)
        {
            // The first half only warms up.
            (mine, theirs) = round == 0 ? default : (mine, theirs);
            foreach (var input in inputs)
            {
                var start = Stopwatch.GetTimestamp();
                await ours(input);
                var middle = Stopwatch.GetTimestamp();
                await floor(input);
                mine += Stopwatch.GetElapsedTime(start, middle);
                theirs += Stopwatch.GetElapsedTime(middle);
            }
        }

        var count = Rounds * inputs.Length;
        Print(name, mine.TotalMilliseconds / count, theirs.TotalMilliseconds / count);
    }

    public static void Print(string name, double ours, double floor, string unit = "ms") =>
        Console.WriteLine($"| {name} | {Round(ours)} {unit} | {Round(floor)} {unit} | {ours / floor:F2}× |");

    private static string Round(double figure) => figure < 100 ? $"{figure:G3}" : $"{figure:F0}";
}
