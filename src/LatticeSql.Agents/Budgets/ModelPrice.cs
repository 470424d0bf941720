using System.Text.RegularExpressions;

namespace LatticeSql;

/// <summary>The tokens of a call. None is counted twice.</summary>
/// <param name="Input">Those of the prompt that were neither read from a cache nor written to one.</param>
/// <param name="Output">Those of the answer, with its reasoning.</param>
public sealed record TokenUsage(long Input, long Output)
{
    /// <summary>Those of the prompt that were read from a cache.</summary>
    public long CacheRead { get; init; }

    /// <summary>Those that were written to a cache for the usual time.</summary>
    public long CacheWrite { get; init; }

    /// <summary>Those that were written to a cache for an hour.</summary>
    public long CacheWriteHour { get; init; }

    internal bool IsPlausible =>
        new[] { Input, Output, CacheRead, CacheWrite, CacheWriteHour }.All(count => count is >= 0 and <= int.MaxValue);
}

/// <summary>What a model costs, in US dollars for a million tokens.</summary>
/// <param name="Input">For the prompt.</param>
/// <param name="Output">For the answer.</param>
public sealed partial record ModelPrice(decimal Input, decimal Output)
{
    private const decimal Highest = 100_000;

    private static readonly Dictionary<string, ModelPrice> Known = new()
    {
        ["claude-haiku-4-5"] = OfAnthropic(1, 5),
        ["claude-sonnet-4-6"] = OfAnthropic(3, 15),
        ["claude-opus-4-6"] = OfAnthropic(5, 25),
        ["gpt-4o"] = new(2.5m, 10) { CacheRead = 1.25m },
        ["gpt-4o-mini"] = new(0.15m, 0.6m) { CacheRead = 0.075m },
        ["o3-mini"] = new(1.1m, 4.4m) { CacheRead = 0.55m },
    };

    /// <summary>For tokens that are read from a cache. As <see cref="Input"/> by default.</summary>
    public decimal? CacheRead { get; init; }

    /// <summary>For tokens that are written to one. As <see cref="Input"/> by default.</summary>
    public decimal? CacheWrite { get; init; }

    /// <summary>For tokens that are cached for an hour. As <see cref="CacheWrite"/> by default.</summary>
    public decimal? CacheWriteHour { get; init; }

    /// <summary>What some tokens cost.</summary>
    public decimal CentsFor(TokenUsage usage) =>
        ((usage.Input * Input) + (usage.Output * Output) + (usage.CacheRead * (CacheRead ?? Input))
            + (usage.CacheWrite * (CacheWrite ?? Input))
            + (usage.CacheWriteHour * (CacheWriteHour ?? CacheWrite ?? Input))) / 10_000;

    /// <summary>The price of a well-known model, or of one of its dated snapshots.</summary>
    internal static ModelPrice? BuiltIn(string model) => Known.GetValueOrDefault(Snapshot().Replace(model, ""));

    internal void Check()
    {
        if (new[] { Input, Output, CacheRead, CacheWrite, CacheWriteHour }.Any(price => price is < 0 or > Highest))
        {
            throw new LatticeException("A price is from 0 to 100,000 dollars for a million tokens.");
        }
    }

    private static ModelPrice OfAnthropic(decimal input, decimal output) =>
        new(input, output) { CacheRead = input / 10, CacheWrite = input * 1.25m, CacheWriteHour = input * 2 };

    [GeneratedRegex("-[0-9]{8}$")]
    private static partial Regex Snapshot();
}
