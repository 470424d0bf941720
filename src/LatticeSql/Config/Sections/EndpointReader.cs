namespace LatticeSql.Config.Sections;

/// <summary>The keys that name a model at a service.</summary>
internal static class EndpointReader
{
    public static ModelEndpoint Read(Setting section)
    {
        var url = section.Required("url").Url();
        var timeout = section["timeoutMs"]?.Number(least: 1) ?? ModelEndpoint.DefaultTimeoutMs;
        return new ModelEndpoint(url, section.Required("model").Name())
        {
            ApiKey = section["apiKeyEnv"] is { } variable ? KeyFrom(variable) : null,
            Timeout = TimeSpan.FromMilliseconds(timeout),
        };
    }

    // Read when it is needed, so that a render needs no key. No message repeats the name, which may be the key itself.
    private static Func<string> KeyFrom(Setting variable)
    {
        var name = variable.Name();
        var unset = variable.Origin.Describe("The environment variable that apiKeyEnv names is not set. Set it.");
        return name.All(c => char.IsAsciiLetterOrDigit(c) || c == '_')
            ? ReadKey
            : throw variable.Error("Give the name of an environment variable, and not the key itself.");

        string ReadKey() =>
            Environment.GetEnvironmentVariable(name) is { Length: > 0 } key ? key : throw new LatticeException(unset);
    }
}
