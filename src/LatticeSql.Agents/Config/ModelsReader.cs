namespace LatticeSql.Agents.Config;

/// <summary><c>models</c> and <c>providers</c>.</summary>
internal static class ModelsReader
{
    public static ModelOptions Read(Setting section, ModelOptions usual)
    {
        section.Only("default", "aliases", "routing", "fallbackChain", "prices");
        var options = new ModelOptions
        {
            Default = section["default"]?.Name() ?? usual.Default,
            Aliases = Over(usual.Aliases, section["aliases"], entry => entry.Name()),
            Routing = Over(usual.Routing, section["routing"], entry => entry.Name()),
            FallbackChain = section["fallbackChain"]?.Names() ?? usual.FallbackChain,
            Prices = Over(usual.Prices, section["prices"], ReadPrice),
        };
        section["aliases"]?.Entries().ForEach(alias => alias.Blame(() => options.Resolve(alias.Key)));
        return options;
    }

    /// <summary>Ways to make the enabled providers. Reading them loads no SDK.</summary>
    public static List<Func<ModelProvider>> ReadProviders(Setting? setting, RuntimeOptions given) =>
    [
        .. from entry in setting?.Entries() ?? []
           where entry.Only("enabled", "type", "apiKey", "baseUrl", "models")["enabled"]?.Flag() != false
           select ReadProvider(entry, given),
    ];

    private static Func<ModelProvider> ReadProvider(Setting entry, RuntimeOptions given)
    {
        var type = entry["type"]?.Name() ?? entry.Key;
        var options = new ProviderOptions
        {
            Name = entry.Key,
            ApiKey = entry["apiKey"] is { } key && !string.IsNullOrWhiteSpace(key.Text()) ? key.Secret() : null,
            BaseUrl = entry["baseUrl"]?.Url(),
            Models = entry["models"]?.Names() ?? [],
        };
        return () => given.ProviderTypes.TryGetValue(type, out var create)
            ? entry.Blame(() => create(options))
            : throw entry.Error($"Unknown type of provider '{type}'. " + (given.ProviderTypes.Count == 0
                ? "Add its package, and call its method on the options, such as WithAnthropic()."
                : $"Give it a 'type': {string.Join(", ", given.ProviderTypes.Keys.Order())}."));
    }

    private static ModelPrice ReadPrice(Setting entry) => entry.Blame(() =>
    {
        entry.Only("input", "output", "cacheRead", "cacheWrite", "cacheWriteHour");
        var price = new ModelPrice(entry.Required("input").Amount(), entry.Required("output").Amount())
        {
            CacheRead = entry["cacheRead"]?.Amount(),
            CacheWrite = entry["cacheWrite"]?.Amount(),
            CacheWriteHour = entry["cacheWriteHour"]?.Amount(),
        };
        price.Check();
        return price;
    });

    private static Dictionary<string, T> Over<T>(
        IReadOnlyDictionary<string, T> usual, Setting? map, Func<Setting, T> read)
    {
        Dictionary<string, T> all = new(usual);
        map?.Entries().ForEach(entry => all[entry.Key] = read(entry));
        return all;
    }
}
