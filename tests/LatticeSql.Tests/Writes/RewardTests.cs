namespace LatticeSql.Tests.Writes;

public class RewardTests
{
    private const string Tips = """
        entities:
          tip:
            fields: { topic: text, n: integer }
            primaryKey: [topic, n]
            outputFile: TIPS.md
            render: { template: default-list, formatRow: "{{n}}" }
            rewardTracking: true
            pruneBelow: 0.3
        migrations: [{ version: 1, sql: "INSERT INTO tip (topic, n) VALUES ('t', 1), ('t', 2), ('t', 3)" }]
        """;

    [Fact]
    public async Task Rewards_are_a_running_mean_by_which_the_file_is_sorted()
    {
        await using var project = await Project.OpenAsync(Tips);
        var tips = project.Db.Table("tip");

        await tips.RewardAsync(("t", 3), [0.9, 1]);
        var row = await tips.RewardAsync(("t", 3), [0.5]);
        await project.RenderAsync();

        Assert.Equal(0.725, row!.Get<double>("_reward_total"), tolerance: 1e-9);
        Assert.Equal(2L, row["_reward_count"]);
        Assert.Equal("- 3\n- 1\n- 2", project["TIPS.md"]);
        Assert.Null(await tips.RewardAsync(("t", 9), [1]));
        await Assert.ThrowsAsync<LatticeException>(() => tips.RewardAsync(("t", 1), [double.NaN]));
    }

    [Fact]
    public async Task Pruning_takes_one_row_and_once_undone_waits_for_another_reward()
    {
        await using var project = await Project.OpenAsync(Tips);
        await project.Db.Table("tip").RewardAsync(("t", 2), [0.1]);

        await project.RenderAsync();
        Assert.Equal("- 1\n- 3", project["TIPS.md"]);
        var pruning = Assert.Single(await project.Db.History.ListAsync());
        Assert.Equal("prune", pruning.Source);

        await project.Db.History.UndoAsync(pruning.Id);
        await project.RenderAsync();
        Assert.Equal("- 2\n- 1\n- 3", project["TIPS.md"]);

        await project.Db.Table("tip").RewardAsync(("t", 2), [0.1]);
        await project.RenderAsync();
        Assert.Equal("- 1\n- 3", project["TIPS.md"]);
    }

    [Fact]
    public async Task A_table_that_a_migration_makes_gets_the_columns()
    {
        await using var project = await Project.OpenAsync("""
            entities: { tip: { rewardTracking: true, pruneBelow: 0 } }
            migrations: [{ version: 1, sql: "CREATE TABLE tip (id TEXT); INSERT INTO tip VALUES ('a')" }]
            """);

        var row = await project.Db.Table("tip").RewardAsync("a", [1]);

        Assert.Equal("""{"id":"a","_reward_total":1,"_reward_count":1,"deleted_at":null}""", $"{row}");
    }

    [Theory]
    [InlineData("op: reward\ntable: task\ntarget: 1", "useful: 1\ncorrect: 0.5", "Rewarded row `1`", 0.75)]
    [InlineData("op: reward\ntable: task\ntarget: 1", "score: 7", "`7` is not a score", 0)]
    [InlineData("op: reward\ntable: task\ntarget: 2", "score: 1", "no row `2` of yours", 0)]
    [InlineData("op: reward\ntable: agent\ntarget: a1", "score: 1", "You may not `reward`", 0)]
    [InlineData("op: update\ntable: task\ntarget: 1", "_reward_total: 9", "You may not set", 0)]
    public async Task An_agent_rewards_within_the_policy(string headers, string fields, string receipt, double total)
    {
        await using var project = await Project.OpenAsync(
            Sessions.Config.Replace("columns: [title, note], ", "") + "entities: { task: { rewardTracking: true } }",
            Sessions.Sql);

        await project.SubmitAsync(Sessions.Write(headers, fields));

        Assert.Contains("op: reward", project["agents/builder/WRITING.md"]);
        Assert.Contains(receipt, project["agents/builder/RECEIPTS.md"]);
        Assert.Equal(total, project.Sql("SELECT total(_reward_total) FROM task"));
    }
}
