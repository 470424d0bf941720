using System.Globalization;

namespace LatticeSql;

/// <summary>What has been spent in the present calendar month.</summary>
/// <param name="Agent">The agent, or null for all together.</param>
/// <param name="SpentCents">The cost of the calls that have ended.</param>
/// <param name="LimitCents">The budget, if there is one.</param>
public sealed record BudgetUse(string? Agent, decimal SpentCents, decimal? LimitCents)
{
    /// <summary>Whether no more calls start.</summary>
    public bool IsExhausted => SpentCents >= LimitCents;

    internal string Refusal =>
        $"The monthly budget is used up. {this} Wait for the next month, or raise " +
        (Agent is null ? "budget.globalMonthlyCents." : "its budgetMonthlyCents.");

    /// <summary>An amount in dollars, with as many decimals as it has, and two at least.</summary>
    internal static string Dollars(decimal cents) =>
        (cents / 100).ToString("$#,0.00#######", CultureInfo.InvariantCulture);

    /// <summary>The same in a sentence.</summary>
    public override string ToString() =>
        $"{(Agent is null ? "All agents have" : $"'{Agent}' has")} spent {Dollars(SpentCents)}" +
        (LimitCents is { } limit ? $" of {Dollars(limit)}." : ".");
}

/// <summary>What one agent has spent on one model on one day in UTC.</summary>
/// <param name="Day">The day.</param>
/// <param name="Agent">The agent's slug.</param>
/// <param name="Model">The model.</param>
/// <param name="Calls">How many calls there were.</param>
/// <param name="Cents">What they cost.</param>
/// <param name="EstimatedCents">The part of that for calls whose usage never came, at the most they could cost.</param>
/// <param name="UnpricedCalls">How many of the calls had no price, and so are not in the cost.</param>
public sealed record DailySpend(
    DateOnly Day, string Agent, string Model, long Calls, decimal Cents, decimal EstimatedCents, long UnpricedCalls);
