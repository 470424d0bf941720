using LatticeSql.Agents.Storage;

namespace LatticeSql;

/// <summary>An agent. It is stored in the database as it is, so it must hold no secret.</summary>
/// <param name="Slug">Its key: letters, digits, <c>-</c> and <c>_</c>.</param>
public sealed record AgentDefinition(string Slug)
{
    internal const string Api = "api";
    internal const string Cli = "cli";
    internal const string External = "external";

    /// <summary>What people call it.</summary>
    public string? Name { get; init; }

    /// <summary>What it is for.</summary>
    public string? Role { get; init; }

    /// <summary>
    /// <c>api</c>, <c>cli</c>, one of <see cref="RuntimeOptions.Adapters"/>, or <c>external</c> for an agent whose
    /// tasks you claim yourself. By default <c>cli</c> if it has a command, and else <c>api</c>.
    /// </summary>
    public string? Adapter { get; init; }

    /// <summary>A model or an alias. With none, the task's purpose decides.</summary>
    public string? Model { get; init; }

    /// <summary>Its standing instructions.</summary>
    public string? SystemPrompt { get; init; }

    /// <summary>What it may spend in a calendar month. Null and 0 are no limit.</summary>
    public decimal? BudgetMonthlyCents { get; init; }

    /// <summary>The most model calls of one run, in place of <see cref="RunOptions.MaxIterations"/>.</summary>
    public int? MaxIterations { get; init; }

    /// <summary>The longest run, in place of <see cref="RunOptions.Timeout"/>.</summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>The entity that it acts as. By default the application's with its slug, or else itself.</summary>
    public string? Entity { get; init; }

    /// <summary>What its tools may write, by table. By default what the config's <c>mcp.allow</c> says.</summary>
    public IReadOnlyDictionary<string, Permission>? Allow { get; init; }

    /// <summary>The agents to which it may hand tasks.</summary>
    public IReadOnlyList<string>? DelegatesTo { get; init; }

    /// <summary>The connectors through which it may send, such as mail. None by default.</summary>
    public IReadOnlyList<string>? SendsThrough { get; init; }

    /// <summary>What the <c>cli</c> adapter starts. By default Claude Code.</summary>
    public AgentCommand? Command { get; init; }

    /// <summary>The adapter that does its tasks.</summary>
    internal string AdapterName => Adapter ?? (Command is null ? Api : Cli);

    internal long? BudgetNanos => BudgetMonthlyCents > 0 ? Stored.Nanos(BudgetMonthlyCents.Value) : null;

    internal void Check()
    {
        Stored.CheckSlug(Slug, "an agent");
        BudgetOptions.CheckLimit(BudgetMonthlyCents);
        if (MaxIterations < 1 || Timeout <= TimeSpan.Zero || Timeout > RunOptions.LongestWait)
        {
            throw new LatticeException($"Give '{Slug}' at least one iteration, and a timeout of up to 30 days.");
        }
    }
}

/// <summary>
/// A program that does an agent's tasks. It is started without a shell, and gets the task on its input.
/// </summary>
/// <param name="Program">
/// A path, or a name on the PATH. One that is named <c>claude</c> gets Claude Code's flags.
/// </param>
public sealed record AgentCommand(string Program = "claude")
{
    /// <summary>Its arguments, which are passed as they are.</summary>
    public IReadOnlyList<string>? Arguments { get; init; }

    /// <summary>Where it runs. A relative path starts in the config's folder, which is the default.</summary>
    public string? Folder { get; init; }

    /// <summary>The names of more variables that it inherits from the worker.</summary>
    public IReadOnlyList<string>? Inherit { get; init; }

    /// <summary>The names of stored secrets that it gets as variables.</summary>
    public IReadOnlyList<string>? Secrets { get; init; }

    /// <summary>Whether Claude Code acts without asking for permission.</summary>
    public bool SkipPermissions { get; init; }

    internal bool IsClaudeCode => Path.GetFileNameWithoutExtension(Program) == "claude";
}

/// <summary>An agent as it is registered.</summary>
/// <param name="Definition">What it is.</param>
/// <param name="IsPaused">Whether its tasks wait.</param>
public sealed record RegisteredAgent(AgentDefinition Definition, bool IsPaused);
