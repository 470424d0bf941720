namespace LatticeSql;

/// <summary>Steps that become tasks, each as soon as those that it depends on have ended.</summary>
/// <param name="Slug">Its key: letters, digits, <c>-</c> and <c>_</c>.</param>
/// <param name="Steps">The steps, in any order.</param>
public sealed record WorkflowDefinition(string Slug, IReadOnlyList<WorkflowStep> Steps)
{
    /// <summary>What people call it.</summary>
    public string? Name { get; init; }
}

/// <summary>A step. In its texts, <c>{{name}}</c> is a variable and <c>{{step.output}}</c> an earlier result.</summary>
/// <param name="Id">Its name within the workflow.</param>
/// <param name="Agent">The slug of the agent that does it.</param>
/// <param name="Title">Its task's title.</param>
public sealed record WorkflowStep(string Id, string Agent, string Title)
{
    /// <summary>What people call it.</summary>
    public string? Name { get; init; }

    /// <summary>Its task's description.</summary>
    public string? Description { get; init; }

    /// <summary>The steps that must end first.</summary>
    public IReadOnlyList<string>? DependsOn { get; init; }

    /// <summary>What happens if its task fails.</summary>
    public FailurePolicy FailurePolicy { get; init; }

    /// <summary>How often it is tried again: by default as any task under the policy retry, and else never.</summary>
    public int? MaxRetries { get; init; }

    /// <inheritdoc cref="NewTask.Priority"/>
    public int? Priority { get; init; }

    internal IReadOnlyList<string> Needs => DependsOn ?? [];

    internal NewTask ToTask(Func<string, string> fill) => new(Agent, fill(Title))
    {
        Description = Description is null ? null : fill(Description),
        Priority = Priority ?? NewTask.UsualPriority,
        MaxRetries = MaxRetries ?? (FailurePolicy == FailurePolicy.Retry ? null : 0),
    };
}

/// <summary>What a workflow does when a step's task fails or is cancelled.</summary>
public enum FailurePolicy
{
    /// <summary>It fails, and its other tasks are cancelled.</summary>
    Abort,

    /// <summary>It goes on, and the step's output is empty.</summary>
    Skip,

    /// <summary>It tries the step again, and aborts when the retries are used up.</summary>
    Retry,
}
