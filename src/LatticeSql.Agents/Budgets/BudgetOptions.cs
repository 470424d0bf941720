namespace LatticeSql;

/// <summary>What all agents together may spend: the config's <c>budget</c>.</summary>
public sealed record BudgetOptions
{
    private const decimal HighestLimit = 100_000_000_000;

    /// <summary>The limit for a calendar month in UTC. Null and 0 are none.</summary>
    public decimal? GlobalMonthlyCents { get; init; }

    /// <summary>How much of any budget is spent when <see cref="BudgetWarning"/> is raised. 80 by default.</summary>
    public int WarnPercent { get; init; } = 80;

    internal static void CheckLimit(decimal? cents)
    {
        if (cents is < 0 or > HighestLimit)
        {
            throw new LatticeException("A budget is from 0, which is no limit, to 100,000,000,000 cents.");
        }
    }
}
