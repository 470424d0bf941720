namespace LatticeSql;

/// <summary>Options for <see cref="Scaffold.GenerateAsync"/>.</summary>
public sealed record GenerateOptions
{
    /// <summary>The namespace of the C# records. <c>Models</c> by default.</summary>
    public string? Namespace { get; init; }

    /// <summary>An output folder in which each table's <c>outputFile</c> is created empty, if it is missing.</summary>
    public string? ScaffoldIn { get; init; }
}
