using System.Globalization;

namespace LatticeSql.Agents.Config;

/// <summary>One item of <c>schedules</c>.</summary>
internal static class ScheduleReader
{
    public static ScheduleDefinition Read(string slug, Setting section)
    {
        section.Only("slug", "cron", "timezone", "runAt", "missed", "action", "actionConfig");
        var (cron, zoneName) = (section["cron"], section["timezone"]);
        var zone = (zoneName ?? section).Blame(() => ScheduleDefinition.FindZone(zoneName?.Name()));
        cron?.Blame(() => ScheduleDefinition.ParseCron(cron.Name()));
        var schedule = new ScheduleDefinition(slug, section["action"]?.Name() ?? ScheduleDefinition.Wakeup)
        {
            Cron = cron?.Name(),
            TimeZone = zoneName?.Name(),
            RunAt = section["runAt"] is { } once ? ReadTime(once, zone) : null,
            SkipsMissed = section["missed"]?.OneOf("rule", "once", "skip") == "skip",
            ActionConfig = section["actionConfig"]?.Texts(),
        };
        if (schedule.Action == ScheduleDefinition.Wakeup)
        {
            section.Required("actionConfig").Only("agentSlug", "taskTitle", "taskDescription", "priority");
        }

        schedule.Check();
        return schedule;
    }

    /// <summary>It must start with its year, since any other order could mean two days.</summary>
    private static DateTimeOffset ReadTime(Setting setting, TimeZoneInfo zone)
    {
        var text = setting.Name();
        if (text is not [_, _, _, _, '-', ..]
            || !DateTime.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out var time)
            || time.Year is < 1970 or > 9000)
        {
            throw setting.Error("This is no time. Write it like 2030-04-10T17:00:00Z.");
        }

        return new DateTimeOffset(time, time.Kind == DateTimeKind.Utc ? TimeSpan.Zero : zone.GetUtcOffset(time));
    }
}
