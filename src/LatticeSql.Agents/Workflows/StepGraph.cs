using LatticeSql.Agents.Storage;

namespace LatticeSql.Agents.Workflows;

/// <summary>What a workflow's steps need of each other and of its variables.</summary>
internal static class StepGraph
{
    private const int MostSteps = 1000;

    /// <summary>Refuses a workflow that could not run to its end.</summary>
    /// <param name="workflow">The workflow.</param>
    /// <param name="blame">Makes the error for the step at a position.</param>
    public static void Check(WorkflowDefinition workflow, Func<int, string, Exception> blame)
    {
        Stored.CheckSlug(workflow.Slug, "a workflow");
        if (workflow.Steps.Count is 0 or > MostSteps)
        {
            throw new LatticeException($"A workflow has from 1 to {MostSteps} steps.");
        }

        Dictionary<string, WorkflowStep> steps = [];
        ForEachStep(step =>
        {
            Stored.CheckSlug(step.Id, "a step");
            step.ToTask(text => text).Check();
            return steps.TryAdd(step.Id, step) ? null : $"Two steps have the id '{step.Id}'. Rename one.";
        });
        ForEachStep(step => step.Needs.FirstOrDefault(need => !steps.ContainsKey(need)) is { } unknown
            ? $"'{step.Id}' depends on '{unknown}', which is no step. {Spelling.Suggest(unknown, steps.Keys)}"
            : null);
        ForEachStep(step => ProblemOf(step, steps));

        void ForEachStep(Func<WorkflowStep, string?> problemOf)
        {
            foreach (var (position, step) in workflow.Steps.Index())
            {
                string? problem;
                try
                {
                    problem = problemOf(step);
                }
                catch (LatticeException error)
                {
                    problem = error.Message;
                }

                if (problem is not null)
                {
                    throw blame(position, problem);
                }
            }
        }
    }

    /// <summary>Refuses variables that leave a placeholder empty.</summary>
    public static void CheckVariables(WorkflowDefinition workflow, IReadOnlyCollection<string> given)
    {
        var needed = workflow.Steps.SelectMany(NamesIn).Where(name => !name.Contains('.')).Distinct().ToList();
        if (needed.Except(given).ToList() is [_, ..] missing)
        {
            throw new LatticeException(
                $"The workflow '{workflow.Slug}' needs a value for: {string.Join(", ", missing)}.");
        }
    }

    /// <summary>The step whose result a placeholder stands for, or null.</summary>
    public static string? OutputOf(string placeholder) =>
        placeholder.Split('.') is [var step, "output"] ? step : null;

    private static IEnumerable<string> NamesIn(WorkflowStep step) =>
        Placeholders.In(step.Title).Concat(Placeholders.In(step.Description));

    private static string? ProblemOf(WorkflowStep step, Dictionary<string, WorkflowStep> steps)
    {
        var neededBy = Ancestors(step, steps);
        if (neededBy.TryGetValue(step.Id, out var last))
        {
            List<string> cycle = [step.Id];
            for (var at = last; at != step.Id; at = neededBy[at])
            {
                cycle.Insert(1, at);
            }

            return $"The steps depend on each other in a cycle: {string.Join(" → ", cycle)} → {step.Id}. Break it.";
        }

        return NamesIn(step).Where(name => name.Contains('.')).Select(name => OutputOf(name) switch
        {
            null => $"{{{{{name}}}}} is unknown. Write {{{{variable}}}} or {{{{step.output}}}}.",
            var other when !steps.ContainsKey(other) =>
                $"{{{{{name}}}}} names no step. {Spelling.Suggest(other, steps.Keys)}",
            var other when !neededBy.ContainsKey(other) =>
                $"'{step.Id}' uses {{{{{name}}}}} but does not wait for it. Add '{other}' to its dependsOn.",
            _ => null,
        }).FirstOrDefault(problem => problem is not null);
    }

    /// <summary>Each step that must end before one starts, with the step through which it was found.</summary>
    private static Dictionary<string, string> Ancestors(WorkflowStep step, Dictionary<string, WorkflowStep> steps)
    {
        Dictionary<string, string> found = [];
        for (Queue<WorkflowStep> open = new([step]); open.TryDequeue(out var next);)
        {
            foreach (var need in next.Needs.Where(need => found.TryAdd(need, next.Id)))
            {
                open.Enqueue(steps[need]);
            }
        }

        return found;
    }
}
