namespace LatticeSql;

/// <summary>Work for an agent. Its text is handed on as it is, and never expanded.</summary>
/// <param name="Agent">The agent's slug.</param>
/// <param name="Title">What is to be done.</param>
public sealed record NewTask(string Agent, string Title)
{
    internal const int UsualPriority = 5;

    /// <summary>The details.</summary>
    public string? Description { get; init; }

    /// <summary>Data that goes with it, such as JSON.</summary>
    public string? Context { get; init; }

    /// <summary>From 1, which goes first, to 10. 5 by default. Among equals the oldest goes first.</summary>
    public int Priority { get; init; } = UsualPriority;

    /// <summary>Chooses a model through <see cref="ModelOptions.Routing"/>. <c>task_execution</c> by default.</summary>
    public string? Purpose { get; init; }

    /// <summary>How often a failed run is tried again, in place of <see cref="RunOptions.MaxRetries"/>.</summary>
    public int? MaxRetries { get; init; }

    /// <summary>The task that this one follows up. A chain has at most five follow-ups.</summary>
    public string? ParentId { get; init; }

    /// <summary>A task that is added when this one is done.</summary>
    public FollowUp? FollowUp { get; init; }

    internal string? Channel { get; init; }

    internal void Check()
    {
        var problem = string.IsNullOrWhiteSpace(Title) ? "A task needs a title."
            : Priority is < 1 or > 10 ? "A priority is from 1, which goes first, to 10."
            : MaxRetries < 0 ? "The most retries are 0 or more."
            : null;
        if (problem is not null)
        {
            throw new LatticeException(problem);
        }
    }
}

/// <summary>The task that follows another, with the same priority.</summary>
/// <param name="Agent">The slug of its agent.</param>
/// <param name="Template">Its description, in which <c>{{output}}</c> stands for the earlier result.</param>
public sealed record FollowUp(string Agent, string Template = "{{output}}");
