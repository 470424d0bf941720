using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands.Agents;

internal static class SpendCommand
{
    private static readonly Option<string> Since =
        Flags.Text("--since", "age", "Also show each day from then on, such as 7d or 2030-01-31.");

    public static Command Create() =>
        new Command("spend", "Show this month's spend against the budgets.") { Since }.OnRuntime(ShowAsync);

    private static async Task ShowAsync(RuntimeCall call, CancellationToken cancellationToken)
    {
        var (budgets, since) = (call.Runtime.Budgets, call.Parsed.Time(Since));
        var today = DateOnly.FromDateTime(DateTime.UtcNow);
        var month = await budgets.ListAsync(new(today.Year, today.Month, 1), today, cancellationToken);
        var days = since is null
            ? month
            : await budgets.ListAsync(DateOnly.FromDateTime(since.Value.UtcDateTime), today, cancellationToken);
        var uses = await budgets.ListMonthAsync(cancellationToken);
        var whole = new
        {
            spentCents = uses[0].SpentCents,
            limitCents = uses[0].LimitCents,
            agents = uses.Skip(1).Select(
                use => new { agent = use.Agent, spentCents = use.SpentCents, limitCents = use.LimitCents }),
            days = days.Select(day => new
            {
                day = day.Day,
                agent = day.Agent,
                model = day.Model,
                calls = day.Calls,
                cents = day.Cents,
                estimatedCents = day.EstimatedCents,
                unpricedCalls = day.UnpricedCalls,
            }),
        };
        await call.PrintAsync(whole, async () =>
        {
            await call.PrintAsync(uses.Select(use => new
            {
                agent = use.Agent ?? "(all)",
                spent = BudgetUse.Dollars(use.SpentCents),
                budget = use.LimitCents is { } limit ? BudgetUse.Dollars(limit) : null,
            }));
            if (since is not null)
            {
                Out.Line();
                await call.PrintAsync(
                    from row in whole.days
                    let spent = BudgetUse.Dollars(row.cents)
                    select new { day = $"{row.day:O}", row.agent, row.model, row.calls, spent });
            }

            Caveats(month);
        });
    }

    private static void Caveats(IReadOnlyList<DailySpend> month)
    {
        if (month.Sum(day => day.EstimatedCents) is > 0 and var estimated)
        {
            Out.Message($"{BudgetUse.Dollars(estimated)} of it is an estimate, for calls whose usage never came.");
        }

        if (month.Sum(day => day.UnpricedCalls) is > 0 and var unpriced)
        {
            Out.Warning($"Calls without a price are not in it: {unpriced}. See models.prices.");
        }
    }
}
