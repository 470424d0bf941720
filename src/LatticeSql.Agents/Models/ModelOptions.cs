namespace LatticeSql;

/// <summary>
/// Which model does what: the config's <c>models</c>. A name is an alias, a model or <c>provider/model</c>.
/// </summary>
public sealed record ModelOptions
{
    internal const string UsualPurpose = "task_execution";

    /// <summary>For whatever names none. With neither, the first provider's usual model.</summary>
    public string? Default { get; init; }

    /// <summary>Names that stand for others.</summary>
    public IReadOnlyDictionary<string, string> Aliases { get; init; } = new Dictionary<string, string>();

    /// <summary>The model for each purpose, such as <c>conversation</c> or <c>task_execution</c>.</summary>
    public IReadOnlyDictionary<string, string> Routing { get; init; } = new Dictionary<string, string>();

    /// <summary>The models that are tried in turn when a call fails.</summary>
    public IReadOnlyList<string> FallbackChain { get; init; } = [];

    /// <summary>Prices by model, in place of the built-in ones.</summary>
    public IReadOnlyDictionary<string, ModelPrice> Prices { get; init; } = new Dictionary<string, ModelPrice>();

    /// <summary>The model that a name stands for.</summary>
    public string Resolve(string name)
    {
        for (var (start, steps) = (name, 0); Aliases.TryGetValue(name, out var next) && next != name; name = next)
        {
            if (++steps > Aliases.Count)
            {
                throw new LatticeException($"The alias '{start}' leads in a circle. End it at a model.");
            }
        }

        return name;
    }

    /// <summary>The model for a purpose, or else the default, or null.</summary>
    public string? ResolveForPurpose(string purpose) =>
        (Routing.GetValueOrDefault(purpose) ?? Default) is { } name ? Resolve(name) : null;

    internal ModelPrice? PriceOf(string? provider, string model) =>
        Prices.GetValueOrDefault($"{provider}/{model}") ?? Prices.GetValueOrDefault(model) ?? ModelPrice.BuiltIn(model);

    internal void Check()
    {
        Aliases.Keys.ToList().ForEach(alias => Resolve(alias));
        Prices.Values.ToList().ForEach(price => price.Check());
    }
}
