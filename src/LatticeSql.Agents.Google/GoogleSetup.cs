using LatticeSql.Agents.Google;

namespace LatticeSql;

/// <summary>Gives a database and a runtime what Google's connectors need.</summary>
public static class GoogleSetup
{
    /// <summary>
    /// Adds the tables <c>bot_email</c> and <c>bot_calendar_event</c>, and a folder for each connector. Call it after
    /// <see cref="AgentSetup.WithAgents"/>.
    /// </summary>
    /// <param name="builder">The application's definitions.</param>
    /// <param name="onlyIfConfigured">Adds nothing unless the config has <c>connectors</c>.</param>
    public static LatticeBuilder WithGoogle(this LatticeBuilder builder, bool onlyIfConfigured = false) =>
        builder.Package(
            (package, config) => onlyIfConfigured && config?["connectors"] is null ? package : Tables.Define(package));

    /// <summary>These options with the types of connector <c>gmail</c> and <c>calendar</c>.</summary>
    public static RuntimeOptions WithGoogle(this RuntimeOptions options) => options
        .WithConnectorType(
            "gmail", entry => new GmailConnector(GoogleOptions.ReadGoogle(who => new GoogleOptions("", who), entry)))
        .WithConnectorType("calendar", entry => new CalendarConnector(CalendarOptions.Read(entry)));
}
