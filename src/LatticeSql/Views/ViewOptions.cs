namespace LatticeSql;

/// <summary>Whom an <see cref="AgentView"/> is for. What is left null is as the config's <c>mcp</c> says.</summary>
public sealed record ViewOptions
{
    /// <summary>
    /// The slug or key of the entity that acts. <see cref="Permission.Own"/> then applies, and if the entity is
    /// protected, its own row and files can be read.
    /// </summary>
    public string? Entity { get; init; }

    /// <summary>What may be written, by table.</summary>
    public IReadOnlyDictionary<string, Permission>? Allow { get; init; }

    /// <summary>What the history calls the writer. The entity's folder is added to it.</summary>
    public string Source { get; init; } = "agent";

    /// <summary>
    /// Whether it is for the person who owns the data. It then has no entity and no policy, and also reaches protected
    /// tables and those that a source or a policy names. Hidden and encrypted values stay out.
    /// </summary>
    public bool IsOwner { get; init; }
}
