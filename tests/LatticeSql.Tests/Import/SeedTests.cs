namespace LatticeSql.Tests.Import;

public class SeedTests
{
    private const string Sql = """
        CREATE TABLE agent (id INTEGER PRIMARY KEY, name TEXT); INSERT INTO agent (name) VALUES ('builder'), ('tester');
        CREATE TABLE rule (
          id INTEGER PRIMARY KEY, title TEXT, rank INT CHECK (rank < 9), source_file TEXT,
          updated_at TEXT, deleted_at TEXT);
        CREATE TABLE rule_agent (rule_id INT, agent_id INT, kind TEXT);
        INSERT INTO rule (title) VALUES ('by hand');
        """;

    private const string Config = """
        seeds:
          - file: rules.yml
            table: rule
            naturalKey: title
            softDeleteMissing: true
            linkTo:
              agents:
                { junction: rule_agent, foreignKey: agent_id, resolveBy: name, resolveTable: agent,
                  extras: { kind: x } }
        """;

    private const string Rules = """
        - { title: Test first, rank: 1, agents: [builder, tester, nobody] }
        - { title: Be brief, agents: tester }
        - { rank: 3 }
        """;

    private const string Live = "SELECT group_concat(title) FROM rule WHERE deleted_at IS NULL";

    [Fact]
    public async Task A_seed_upserts_links_reports_and_soft_deletes_only_its_own_rows()
    {
        await using var project = await Project.OpenAsync(Config, Sql);

        var first = await SeedAsync(project, Rules);
        Assert.Equal((2, 3, 0, 1), (first.Upserted, first.Linked, first.SoftDeleted, first.Skipped));
        Assert.Equal([new UnresolvedLink("Test first", "agents", "nobody")], first.UnresolvedLinks);

        var before = await project.DumpAsync("rule");
        await SeedAsync(project, Rules);
        Assert.Equal(before, await project.DumpAsync("rule"));
        Assert.Equal("2 1 'x' / 2 2 'x' / 3 2 'x'", await project.DumpAsync("rule_agent"));

        Assert.Equal(1, (await SeedAsync(project, "- { title: Be brief, rank: 2 }")).SoftDeleted);
        Assert.Equal("by hand,Be brief", project.Sql(Live));
    }

    [Theory]
    [InlineData("", false)]
    [InlineData("[]", false)]
    [InlineData("- { rank: 1 }", false)]
    [InlineData("- { title: New }\n- [", true)]
    [InlineData("- { title: New }\n- { title: New }", true)]
    [InlineData("- { title: New }\n- { title: Bad, rank: 10 }", true)]
    public async Task An_empty_or_bad_source_changes_nothing(string rules, bool fails)
    {
        await using var project = await Project.OpenAsync(Config, Sql);
        await SeedAsync(project, Rules);

        var error = await Record.ExceptionAsync(() => SeedAsync(project, rules));

        Assert.Equal(fails, error is LatticeException);
        Assert.Equal("by hand,Test first,Be brief", project.Sql(Live));
    }

    [Fact]
    public async Task A_record_with_its_own_key_comes_back_and_can_be_renamed()
    {
        await using var project = await Project.OpenAsync(Config, Sql);
        await SeedAsync(project, "- { id: 7, title: A }\n- { id: 8, title: B }");
        await SeedAsync(project, "{ id: 8, title: B, agents: [{ title: not a record }] }");
        Assert.Equal("by hand,B", project.Sql(Live));

        await SeedAsync(project, "- { id: 7, title: A }\n- { id: 8, title: C }");

        Assert.Equal("by hand,A,C", project.Sql(Live));
    }

    [Fact]
    public async Task From_code_an_unknown_name_can_fail_the_whole_seed()
    {
        await using var project = await Project.OpenAsync(Config, Sql);
        var seed = project.Db.Seeds[0] with { FailOnUnresolvedLink = true };

        var error = await Assert.ThrowsAsync<LatticeException>(
            () => project.Db.SeedAsync(seed, [new { Title = "New", Agents = new List<string> { "tester", "ghost" } }]));

        Assert.Contains("'ghost'", error.Message);
        Assert.Equal("by hand", project.Sql(Live));
    }

    private static async Task<SeedResult> SeedAsync(Project project, string rules)
    {
        project.Folder.Write("rules.yml", rules);
        return Assert.Single(await project.Db.SeedFromFilesAsync());
    }
}
