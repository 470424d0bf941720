namespace LatticeSql.Tests.Rendering;

/// <summary>Budgets, relevance and enrichment of a table's own file.</summary>
public class SelectionTests
{
    private const string Sql = """
        CREATE TABLE tip (id INTEGER PRIMARY KEY, text TEXT, rank NUMERIC);
        INSERT INTO tip VALUES (1, 'first', 2), (2, 'second', NULL), (3, 'third', 10), (4, '😀😀😀', 2.5);
        """;

    private const string File = "outputFile: T.md, render: { template: default-list, formatRow: '{{text}}' }";

    [Theory]
    [InlineData("9, prioritizeBy: rank", "- first\n- second\n- third\n- 😀😀😀")]
    [InlineData("4", "- first\n- second\n\n[truncated: 2 of 4 rows rendered, ~4 tokens]")]
    [InlineData("7, prioritizeBy: rank", "- third\n- 😀😀😀\n- first\n\n[truncated: 3 of 4 rows rendered, ~6 tokens]")]
    [InlineData("2, prioritizeBy: text", "- 😀😀😀\n\n[truncated: 1 of 4 rows rendered, ~2 tokens]")]
    [InlineData("1", "\n\n[truncated: 0 of 4 rows rendered, ~0 tokens]")]
    public async Task A_budget_keeps_the_longest_start_that_fits(string budget, string expected)
    {
        await using var project =
            await Project.OpenAsync($"entities: {{ tip: {{ {File}, tokenBudget: {budget} }} }}", Sql);

        await project.RenderAsync();

        Assert.Equal(expected, project["T.md"]);
    }

    [Fact]
    public async Task The_steps_run_in_order_and_follow_the_task()
    {
        await using var project = await Project.OpenAsync("", Sql, builder => builder.Table("tip", table => table
            .TokenBudget(5).PrioritizeBy((left, right) => right.Get<long>("id").CompareTo(left.Get<long>("id")))
            .Enrich(rows => rows.Select(row => row.With("of", rows.Count)))
            .RelevanceFilter((row, task) => row.Text("text").Contains(task))
            .File("T.md", Template.List with { FormatRow = "{{text}} {{of}}" }, rows => rows.SkipLast(1))));

        await project.RenderAsync();
        Assert.Equal("- third 3\n- second 3\n\n[truncated: 2 of 3 rows rendered, ~5 tokens]", project["T.md"]);

        project.Db.TaskContext = "ir";
        await project.RenderAsync();
        Assert.Equal("- first 1", project["T.md"]);
    }

    [Fact]
    public async Task A_priority_column_that_is_not_there_gets_a_warning()
    {
        await using var project =
            await Project.OpenAsync($"entities: {{ tip: {{ {File}, tokenBudget: 4, prioritizeBy: rnak }} }}", Sql);

        Assert.Contains("'rank'", Assert.Single((await project.RenderAsync()).Warnings));
    }
}
