using LatticeSql.Storage;
using Npgsql;

namespace LatticeSql.Postgres.Connecting;

/// <summary>
/// A URL as libpq reads it. No message repeats any of it, since a mistake may have moved the password.
/// </summary>
internal sealed class PostgresUrl
{
    private const string PasswordVariable = "PGPASSWORD";
    private const int DefaultPort = 5432;

    /// <summary>Npgsql's words for libpq's.</summary>
    private static readonly Dictionary<string, string> Keywords = new(StringComparer.OrdinalIgnoreCase)
    {
        ["host"] = "Host",
        ["port"] = "Port",
        ["dbname"] = "Database",
        ["user"] = "Username",
        ["password"] = "Password",
        ["passfile"] = "Passfile",
        ["options"] = "Options",
        ["application_name"] = "Application Name",
        ["connect_timeout"] = "Timeout",
        ["pool_size"] = "Maximum Pool Size",
        ["target_session_attrs"] = "Target Session Attributes",
        ["channel_binding"] = "Channel Binding",
        ["gssencmode"] = "GSS Encryption Mode",
        ["sslmode"] = "SSL Mode",
        ["sslnegotiation"] = "SSL Negotiation",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslpassword"] = "SSL Password",
        ["sslrootcert"] = "Root Certificate",
    };

    public PostgresUrl(string url)
    {
        // The last @ ends the password, so that one from a variable needs no escapes.
        var rest = url[(url.IndexOf("://", StringComparison.Ordinal) + 3)..];
        var at = rest is ['/', ..] ? -1 : rest.LastIndexOf('@');
        var user = at < 0 ? [] : rest[..at].Split(':', 2);
        var address = rest[(at + 1)..].Split('?', 2);
        var place = address[0].Split('/', 2);
        var parameters = (address.ElementAtOrDefault(1) ?? "").Split('&', StringSplitOptions.RemoveEmptyEntries);

        SetHost(Uri.UnescapeDataString(place[0]));
        Set("dbname", place.ElementAtOrDefault(1));
        Set("user", user.ElementAtOrDefault(0));
        Set("password", user.ElementAtOrDefault(1));
        foreach (var parameter in parameters.Select(parameter => parameter.Split('=', 2)))
        {
            Set(parameter[0], parameter.ElementAtOrDefault(1));
        }

        var kept = parameters.Where(parameter => !IsSecret(parameter.Split('=')[0])).ToList();
        var name = user is [var given, ..] ? given : Uri.EscapeDataString(Settings.Username ?? "");
        var login = Settings.Password is not null ? $"{name}:${{{PasswordVariable}}}@" : name == "" ? "" : name + "@";
        ForConfig = $"postgres://{login}{address[0]}{(kept.Count > 0 ? "?" : "")}{string.Join('&', kept)}";
    }

    public NpgsqlConnectionStringBuilder Settings { get; } = new()
    {
        Host = Environment.GetEnvironmentVariable("PGHOST") ?? "localhost",
        Port = int.TryParse(Environment.GetEnvironmentVariable("PGPORT"), out var port) && port > 0
            ? port
            : DefaultPort,
        ApplicationName = "lattice",
        GssEncryptionMode = GssEncryptionMode.Disable,
        MaxPoolSize = 16,
        NoResetOnClose = true,
        Enlist = false,

        // A server that has gone without a word is noticed within half a minute.
        TcpKeepAlive = true,
        TcpKeepAliveTime = 10,
        TcpKeepAliveInterval = 2,
    };

    /// <summary>The schemas in which tables need no prefix, if the URL names them.</summary>
    public string[] SearchPath { get; private set; } = [];

    /// <inheritdoc cref="Database.ConfigUrl"/>
    public string ForConfig { get; }

    private static bool IsSecret(string name) => name.EndsWith("password", StringComparison.OrdinalIgnoreCase);

    private static LatticeException Mistake(string what) => new(
        $"The PostgreSQL URL {what} Write it as postgres://user:password@host:port/database?sslmode=require.");

    private void SetHost(string host)
    {
        var colon = host.Contains(',') || host.EndsWith(']') ? -1 : host.LastIndexOf(':');
        Set("port", colon < 0 ? null : host[(colon + 1)..]);
        Set("host", colon < 0 && host.Contains(',') ? host : (colon < 0 ? host : host[..colon]).Trim('[', ']'));
    }

    private void Set(string name, string? written)
    {
        if (string.IsNullOrEmpty(written))
        {
            return;
        }

        var isFromVariable = written == Environment.GetEnvironmentVariable(PasswordVariable);
        var value = isFromVariable ? written : Uri.UnescapeDataString(written);
        if (name is "search_path" or "schema" or "currentSchema")
        {
            SearchPath = [.. value.Split(',', StringSplitOptions.TrimEntries).Select(schema => schema.Trim('"'))];
            return;
        }

        var keyword = Keywords.GetValueOrDefault(name)
            ?? throw Mistake($"has a parameter that is not one of: search_path, {string.Join(", ", Keywords.Keys)}.");
        try
        {
            Settings[keyword] = keyword == "SSL Mode" ? value.Replace("-", "") : value;
        }
        catch (ArgumentException)
        {
            throw Mistake($"has a wrong {name}.");
        }
    }
}
