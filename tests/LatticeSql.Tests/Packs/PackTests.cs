using Microsoft.ML.Tokenizers;

namespace LatticeSql.Tests.Packs;

public class PackTests
{
    private const string ManyTasks = """
        WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 60)
        INSERT INTO task (id, agent_id, title) SELECT 3 + i, 'a1', 'Routine chore number ' || i FROM n;
        """;

    private static readonly Tokenizer O200k = TiktokenTokenizer.CreateForEncoding("o200k_base");

    [Fact]
    public async Task What_fits_is_all_there()
    {
        await using var project = await Project.OpenAsync(Team.Config, Team.Sql);

        var pack = await project.Db.PackAsync("tester");

        Assert.Equal(
            "# AGENT\n\n## a2\n\nid: a2\nslug: tester\nrole: tests\n\n# TASKS\n\n- Load test\n- Test login\n\n" +
            "Nothing was left out.\n",
            pack.Text);
        Assert.Equal((2, 0), (pack.RowsIncluded, pack.RowsLeftOut));
    }

    [Fact]
    public async Task Rows_come_by_relevance_then_reward_then_recency_and_the_rest_is_accounted_for()
    {
        await using var project = await Project.OpenAsync(
            Team.Config + "entities: { task: { rewardTracking: true } }", Team.Sql + ManyTasks);
        await project.Db.Table("task").RewardAsync(10, [1]);
        await project.Db.Table("task").RewardAsync(63, [0]);

        var pack = await project.Db.PackAsync("builder", new() { Task = "Why do logins fail?", Budget = 100 });

        Assert.Contains("# TASKS\n\n- Fix login\n- Routine chore number 7\n- Routine chore number 59\n", pack.Text);
        Assert.EndsWith(
            $"Left out: {pack.RowsLeftOut} of 61 rows of TASKS.md. For more, raise the budget, or run " +
            "`lattice search WORDS --table task`.\n",
            pack.Text);
        Assert.InRange(pack.Tokens, 92, 100);
    }

    [Fact]
    public async Task No_budget_is_ever_exceeded()
    {
        await using var project = await Project.OpenAsync(Team.Config, Team.Sql + ManyTasks);
        string[] titles = ["数据库连接失败了", "😀👩‍🔧🧬", "a\nb\n\nc", "9f8e7d6c5b4a", new('x', 3000), "| * _ `"];
        await project.Db.Table("task").InsertManyAsync(titles.Select(title => new { agent_id = "a1", title }));

        foreach (var budget in Enumerable.Range(1, 130).Concat([300, 700, 2000]))
        {
            var pack = await project.Db.PackAsync("builder", new() { Task = "数据 x", Budget = budget });

            Assert.InRange(O200k.CountTokens(pack.Text), 0, budget);
            Assert.Equal(O200k.CountTokens(pack.Text), pack.Tokens);
            Assert.True(budget < 20 || pack.Text.Contains("eft out"), pack.Text);
        }
    }

    [Fact]
    public async Task A_special_token_in_a_value_counts_as_text()
    {
        await using var project = await Project.OpenAsync(Team.Config, Team.Sql);
        project.Sql("UPDATE agent SET role = '<|endoftext|>'");

        var pack = await project.Db.PackAsync("writer");

        Assert.True(pack.Tokens > O200k.CountTokens(pack.Text) + 3);
    }

    [Fact]
    public async Task A_row_that_is_too_long_gives_its_best_passage_and_the_counter_can_be_replaced()
    {
        await using var project = await Project.OpenAsync(
            Team.Config, Team.Sql, db => db.Options(options => options with { CountTokens = text => text.Length }));
        var filler = string.Concat(Enumerable.Repeat("Nothing much happened here. ", 200));
        await project.Db.Table("task").InsertAsync(new { agent_id = "a1", title = $"{filler}A zebra left. {filler}" });

        var pack = await project.Db.PackAsync("builder", new() { Task = "zebras", Budget = 900 });

        Assert.Matches("- … .*A zebra left.* …\n", pack.Text);
        Assert.Contains("parts of 1 of 2 rows of TASKS.md", pack.Text);
        Assert.InRange(pack.Text.Length, 400, 900);
    }

    [Fact]
    public async Task Enriched_and_sql_sources_are_ranked_too_and_secrets_stay_out()
    {
        await using var project = await Project.OpenAsync(
            """
            entities: { task: { hidden: [note] } }
            entityContexts:
              vault: { protected: true }
              agent:
                files:
                  PROFILE.md:
                    source:
                      type: enriched
                      include: { tasks: { type: hasMany, table: task, foreignKey: agent_id } }
                    template: { template: entity-profile, sections: [{ key: tasks, heading: Tasks }] }
                  RAW.md: { source: { type: sql, query: "SELECT title, note FROM task WHERE agent_id = :id" } }
                  VAULT.md: { source: { type: hasMany, table: vault, foreignKey: agent_id } }
            """,
            Team.Sql + ManyTasks + """
            UPDATE task SET note = 'classified';
            CREATE TABLE vault (id TEXT, agent_id TEXT); INSERT INTO vault VALUES ('classified login', 'a1');
            """);

        var text = (await project.Db.PackAsync("a1", new() { Task = "login classified", Budget = 150 })).Text;

        Assert.StartsWith("# agent\n\n**id:** a1", text);
        Assert.Contains("| 1 | a1 | Fix login |", text);
        Assert.Contains("- title: Fix login", text);
        Assert.DoesNotContain("classified", text);
    }

    [Theory]
    [InlineData("Writer", "id: a3")]
    [InlineData("agents/writer/", "id: a3")]
    [InlineData("a3", "id: a3")]
    [InlineData("builder-a4", "id: a4")]
    public async Task An_entity_is_found_by_its_folder_or_its_key(string slug, string line)
    {
        await using var project =
            await Project.OpenAsync(Team.Config, Team.Sql + "INSERT INTO agent VALUES ('a4', 'builder', '')");

        Assert.Contains(line, (await project.Db.PackAsync(slug)).Text);
    }

    [Theory]
    [InlineData("wrtier", "writer")]
    [InlineData("builder", "agents/builder-a1 or agents/builder-a4")]
    public async Task A_slug_that_names_no_one_entity_gets_suggestions(string slug, string suggestion)
    {
        await using var project =
            await Project.OpenAsync(Team.Config, Team.Sql + "INSERT INTO agent VALUES ('a4', 'builder', '')");

        var error = await Assert.ThrowsAsync<LatticeException>(() => project.Db.PackAsync(slug));

        Assert.Contains(suggestion, error.Message);
    }
}
