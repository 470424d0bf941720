using LatticeSql.Agents.Workflows;

namespace LatticeSql.Agents.Config;

/// <summary>One item of <c>workflows</c>.</summary>
internal static class WorkflowReader
{
    public static WorkflowDefinition Read(string slug, Setting section)
    {
        var steps = section.Only("slug", "name", "steps").Required("steps").Items();
        var workflow = new WorkflowDefinition(slug, steps.ConvertAll(ReadStep)) { Name = section["name"]?.Text() };
        StepGraph.Check(workflow, (position, problem) => steps[position].Error(problem));
        return workflow;
    }

    private static WorkflowStep ReadStep(Setting step)
    {
        step.Only("id", "name", "agentSlug", "dependsOn", "failurePolicy", "maxRetries", "taskTemplate");
        var task = step.Required("taskTemplate").Only("title", "description", "priority");
        return new WorkflowStep(
            step.Required("id").Name(), step.Required("agentSlug").Name(), task.Required("title").Name())
        {
            Name = step["name"]?.Text(),
            Description = task["description"]?.Text(),
            Priority = task["priority"]?.Number(1, 10),
            DependsOn = step["dependsOn"]?.Names(),
            MaxRetries = step["maxRetries"]?.Number(0),
            FailurePolicy = Enum.Parse<FailurePolicy>(
                step["failurePolicy"]?.OneOf("policy", "abort", "skip", "retry") ?? "abort", ignoreCase: true),
        };
    }
}
