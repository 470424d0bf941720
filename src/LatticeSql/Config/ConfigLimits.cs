namespace LatticeSql.Config;

/// <summary>How large a config may be.</summary>
internal sealed record ConfigLimits(int Bytes, int Depth, int Nodes)
{
    /// <summary>The highest that <see cref="Bytes"/> can be raised: the text must fit in a string.</summary>
    public const int MostBytes = 512 * 1024 * 1024;

    /// <summary>The highest that <see cref="Depth"/> can be raised: reading must fit on the stack.</summary>
    public const int MostDepth = 500;

    public static ConfigLimits Default { get; } = new(Bytes: 4 * 1024 * 1024, Depth: 64, Nodes: 100_000);

    public string TooLarge => $"The file is larger than the limit of {Size}. {Remedy("configBytes")}";

    private string Size => Bytes % (1024 * 1024) == 0 ? $"{Bytes / (1024 * 1024)} MiB" : $"{Bytes} bytes";

    /// <summary>The refusal for the first limit that these totals pass, or null.</summary>
    public string? Objection(long nodes, long characters, int depth)
    {
        if (depth > Depth)
        {
            return $"The config is nested deeper than the limit of {Depth} levels. {Remedy("configDepth")}";
        }

        if (nodes > Nodes)
        {
            return FormattableString.Invariant(
                $"With its aliases expanded, the config passes the limit of {Nodes:N0} nodes. {Remedy("configNodes")}");
        }

        return characters > Bytes
            ? $"With its aliases and variables expanded, the config passes the limit of {Size}. {Remedy("configBytes")}"
            : null;
    }

    private static string Remedy(string key) =>
        $"If that is meant, raise it with the line 'limits: {{ {key}: N }}' at the top of the config.";
}
