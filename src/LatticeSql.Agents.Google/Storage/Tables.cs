namespace LatticeSql.Agents.Google;

/// <summary>Ordinary tables, so that tools and search reach them, and each connector's folder.</summary>
internal static class Tables
{
    public const string Email = "bot_email";
    public const string Event = "bot_calendar_event";

    private const int Version = 1;

    /// <summary>A row's generation names the last full sync that has seen it.</summary>
    private const string Synced = "id TEXT PRIMARY KEY, connector TEXT NOT NULL, generation TEXT NOT NULL";

    private const string LatestMail = $"""
        SELECT message_id, sent_at, sender, subject, substr(body, 1, 300) AS begins FROM {Email}
        WHERE connector = :name ORDER BY sent_at DESC, id DESC LIMIT 50
        """;

    private const string Events = $"""
        SELECT starts_at, ends_at, title, status, location, recurrence FROM {Event}
        WHERE connector = :name AND status <> 'cancelled'
        """;

    // A file follows from the database alone, so the present is the time of the last sync.
    private const string Upcoming =
        $"{Events} AND (ends_at > :synced_at OR recurrence IS NOT NULL) ORDER BY starts_at, id LIMIT 100";

    private const string Past =
        $"{Events} AND ends_at <= :synced_at AND recurrence IS NULL ORDER BY ends_at DESC, id DESC LIMIT 20";

    public static LatticeBuilder Define(LatticeBuilder builder) => builder
        .Format("google", Version)
        .Table(Email, table => table.Hidden("generation").Keywords("subject", "sender", "recipients", "body").Columns(
            Synced,
            "message_id TEXT NOT NULL, thread_id TEXT, sent_at TEXT NOT NULL, sender TEXT, recipients TEXT, cc TEXT",
            "subject TEXT, labels TEXT, attachments TEXT, body TEXT, UNIQUE (connector, sent_at, id)"))
        .Table(
            Event,
            table => table.Hidden("generation").Keywords("title", "description", "location", "attendees").Columns(
                Synced,
                "event_id TEXT NOT NULL, series_id TEXT, status TEXT NOT NULL, title TEXT",
                "starts_at TEXT, ends_at TEXT",
                "is_all_day INTEGER, time_zone TEXT, recurrence TEXT, location TEXT, organizer TEXT, attendees TEXT",
                "link TEXT, description TEXT, UNIQUE (connector, ends_at, id), UNIQUE (connector, series_id, id)"))
        .Context("bot_connector", folder => folder.DirectoryRoot("connectors").Slug("name")
            .Listing("MAIL.md", "Latest mail", Email, LatestMail)
            .Listing("UPCOMING.md", "Upcoming events", Event, Upcoming)
            .Listing("PAST.md", "Latest past events", Event, Past));

    private static ContextBuilder Listing(
        this ContextBuilder folder, string file, string heading, string table, string query) => folder.File(
        file,
        Source.SqlOfMany(table, "connector", query),
        Template.Table with { Heading = heading },
        omitIfEmpty: true);
}
