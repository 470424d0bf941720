using System.CommandLine;

namespace LatticeSql.Cli.Commands.Agents;

internal static class ScheduleCommands
{
    private static readonly Argument<string> Slug = new("slug") { Description = "The schedule." };

    public static Command Create() => new("schedule", "Tasks and workflows at set times.")
    {
        new Command("list", "Show the schedules, and when each fires next.").OnRuntime(ListAsync),
        new Command("pause", "Switch a schedule off.") { Slug }.OnRuntime(
            (call, token) => call.DoneAsync(call.Runtime.Schedules.PauseAsync(call[Slug], token), "Paused.")),
        new Command("resume", "Switch it on again.") { Slug }.OnRuntime(
            (call, token) => call.DoneAsync(call.Runtime.Schedules.ResumeAsync(call[Slug], token), "Resumed.")),
    };

    private static async Task ListAsync(RuntimeCall call, CancellationToken cancellationToken) => await call.PrintAsync(
        from schedule in await call.Runtime.Schedules.ListAsync(cancellationToken)
        let known = schedule.Definition
        select new
        {
            slug = known.Slug,
            action = known.Action,
            cron = known.Cron,
            timezone = known.TimeZone,
            status = schedule.IsPaused ? "paused" : schedule.NextAt is null ? "ended" : "active",
            nextAt = schedule.NextAt,
            lastAt = schedule.LastAt,
        });
}
