using System.Globalization;

namespace LatticeSql;

/// <summary>How a connector reaches Google.</summary>
/// <param name="Name">The connector's key.</param>
/// <param name="Credentials">Whom it signs in as.</param>
public record GoogleOptions(string Name, GoogleCredentials Credentials) : ConnectorOptions(Name)
{
    /// <summary>Another host than Google's, to which the API's path is added.</summary>
    public Uri? BaseUrl { get; init; }

    /// <summary>Where tokens come from: by default a key's address, the base URL's <c>/token</c>, or Google.</summary>
    public Uri? TokenUrl { get; init; }

    /// <summary>A full sync leaves out what is older. By default it fetches everything.</summary>
    public DateOnly? Since { get; init; }

    internal DateTimeOffset? SinceTime => Since is { } day ? new DateTimeOffset(day, default, TimeSpan.Zero) : null;

    internal static T ReadGoogle<T>(Func<GoogleCredentials, T> create, Setting entry, params string[] ownKeys)
        where T : GoogleOptions
    {
        string[] keys = ["credentials", "baseUrl", "tokenUrl", "since", .. ownKeys];
        Read(new ConnectorOptions(entry.Key), entry, keys);
        return Read(create(GoogleCredentials.Read(entry.Required("credentials"))), entry, keys) with
        {
            BaseUrl = entry["baseUrl"]?.Url(),
            TokenUrl = entry["tokenUrl"]?.Url(),
            Since = entry["since"] is not { } since ? null
                : DateOnly.TryParseExact(since.Name(), "o", CultureInfo.InvariantCulture, default, out var day) ? day
                : throw since.Error("This is no day. Write it like 2030-01-31."),
        };
    }
}

/// <summary>Which calendar a <see cref="CalendarConnector"/> syncs.</summary>
/// <param name="Name">The connector's key.</param>
/// <param name="Credentials">Whom it signs in as.</param>
public sealed record CalendarOptions(string Name, GoogleCredentials Credentials) : GoogleOptions(Name, Credentials)
{
    /// <summary>The calendar's id. <c>primary</c> by default.</summary>
    public string CalendarId { get; init; } = "primary";

    /// <summary>Whether each occurrence of a series is a row, as by default, or the series with its rule.</summary>
    public bool ExpandSeries { get; init; } = true;

    internal static CalendarOptions Read(Setting entry)
    {
        var usual = ReadGoogle(who => new CalendarOptions(entry.Key, who), entry, "calendarId", "expandSeries");
        return usual with
        {
            CalendarId = entry["calendarId"]?.Name() ?? usual.CalendarId,
            ExpandSeries = entry["expandSeries"]?.Flag() ?? usual.ExpandSeries,
        };
    }
}
