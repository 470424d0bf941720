using CsCheck;
using LatticeSql.Agents.Commands;
using LatticeSql.Agents.Workflows;

namespace LatticeSql.Tests.Agents;

public sealed class RuntimePropertyTests
{
    private static readonly string[] Tokens =
    [
        "{", "}", "{{", "}}", "a", "{{a}}", "$1", " ", "\n", "[", "]", ",", ":", "1e999", "-1", "\"\\ud800\"", "null",
        "{\"type\":\"result\"", ",\"result\":", ",\"usage\":", ",\"modelUsage\":", ",\"errors\":", "{}",
    ];

    private static readonly Gen<string> Pieces =
        Gen.Int[0, Tokens.Length - 1].Array[0, 9].Select(picks => string.Concat(picks.Select(pick => Tokens[pick])));

    [Fact]
    public void What_is_put_in_a_template_is_never_expanded() => Seeded.Check(Pieces, 2000, value =>
        Assert.Equal($"<{value}|{value}>", Placeholders.Fill("<{{a}}|{{ a }}>", _ => value)));

    [Fact]
    public void Any_output_of_a_command_is_read_and_costs_nothing_negative() => Seeded.Check(Pieces, 5000, output =>
        Assert.All(CliReport.Read(output).Calls, call => Assert.True(call.Usage.IsPlausible && !(call.Cents < 0))));

    [Fact]
    public void A_workflow_is_refused_exactly_if_its_steps_cannot_be_ordered() =>
        Seeded.Check(Gen.Int[0, 5].Array[0, 1].Array[6], 500, needs =>
        {
            HashSet<int> ordered = [];
            for (var round = 0; round < needs.Length; round++)
            {
                ordered.UnionWith(
                    [.. Enumerable.Range(0, needs.Length).Where(step => needs[step].All(ordered.Contains))]);
            }

            var steps = needs.Select((own, step) => new WorkflowStep($"s{step}", "ann", "t")
            { DependsOn = [.. own.Select(need => $"s{need}")] });
            var error = Record.Exception(
                () => StepGraph.Check(new("w", [.. steps]), (_, problem) => new LatticeException(problem)));
            Assert.Equal(ordered.Count < needs.Length, error?.Message.Contains("cycle") == true);
        });

    [Fact]
    public async Task After_any_history_each_agent_has_one_run_at_most_and_each_task_one_result()
    {
        await using var crew = await Crew.OpenAsync();
        var (random, claims, results) = (new Random(2026), new List<TaskClaim>(), new Dictionary<string, string>());
        for (var step = 0; step < 600; step++)
        {
            var (agent, claim) =
                (random.Next(2) == 0 ? "ann" : "bob", claims.ElementAtOrDefault(claims.Count - 1 - random.Next(4)));
            switch (random.Next(8))
            {
                case 0:
                    await crew.AddAsync("work", agent);
                    break;
                case 1 or 2 when await crew.Tasks.ClaimAsync(agent) is { } taken:
                    claims.Add(taken);
                    break;
                case 3 or 4 when claim is not null && await crew.Tasks.CompleteAsync(claim, $"{step}"):
                    results.Add(claim.Task.Id, $"{step}");
                    break;
                case 5 when claim is not null:
                    await crew.Tasks.FailAsync(claim, "no");
                    break;
                case 6 when claim is not null && random.Next(4) == 0
                    && !(await crew.Tasks.GetAsync(claim.Task.Id)).HasEnded:
                    await crew.Tasks.CancelAsync(claim.Task.Id);
                    break;
                case 7:
                    crew.Clock.Advance(TimeSpan.FromSeconds(random.Next(40)));
                    break;
            }

            Assert.InRange(await crew.Tasks.CountAsync(new() { Agent = agent, Status = TaskState.InProgress }), 0, 1);
        }

        Assert.True(results.Count > 10);
        Assert.All(await crew.Tasks.ListAsync(), task => Assert.Equal(results.GetValueOrDefault(task.Id), task.Result));
    }
}
