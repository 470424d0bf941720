namespace LatticeSql.Tests.Scaffolding;

public sealed class RelationTests
{
    private const string Agents = """
        CREATE TABLE agent (id INTEGER PRIMARY KEY, name TEXT);
        INSERT INTO agent VALUES (1, 'Planner'), (2, 'Reviewer');
        """;

    [Fact]
    public async Task Two_keys_to_one_table_give_two_lists_that_name_the_other_end()
    {
        var made = await Scaffolded.FromSqlAsync(Agents + """
            CREATE TABLE message (
              id INTEGER PRIMARY KEY, sender_id REFERENCES agent, recipient_id REFERENCES AGENT (ID), body TEXT);
            INSERT INTO message VALUES (7, 1, 2, 'Ready');
            """);

        Assert.Equal(
            "# Messages (as sender)\n\n| id | Recipient | body |\n| --- | --- | --- |\n| 7 | Reviewer | Ready |",
            made["agents/planner/MESSAGES_AS_SENDER.md"]);
        Assert.Contains("| 7 | Planner | Ready |", made["agents/reviewer/CONTEXT.md"]);
        Assert.DoesNotContain("as sender", made["agents/reviewer/CONTEXT.md"]);
        Assert.Contains("| 7 | Planner | Reviewer | Ready |", made["MESSAGE.md"]);
    }

    [Fact]
    public async Task A_self_reference_shows_manager_and_reports()
    {
        var made = await Scaffolded.FromSqlAsync("""
            CREATE TABLE staff (id INTEGER PRIMARY KEY, first_name, last_name, title, manager_id REFERENCES staff);
            INSERT INTO staff VALUES (1, 'Team', 'Lead', 'L', NULL), (2, 'New', 'Hire', 'H', 1);
            """);

        Assert.Contains("| 2 | New | Hire | H |", made["staff/team-lead/DIRECT_REPORTS.md"]);
        Assert.Contains("| 1 | Team | Lead | L |", made["staff/new-hire/MANAGER.md"]);
    }

    [Fact]
    public async Task A_junction_shows_its_payload_at_both_ends_and_gets_no_file()
    {
        var made = await Scaffolded.FromSqlAsync(Agents + """
            CREATE TABLE skill (id INTEGER PRIMARY KEY, name TEXT);
            CREATE TABLE agent_skill (
              agent_id REFERENCES agent, skill_id REFERENCES skill, level, name, PRIMARY KEY (agent_id, skill_id))
              WITHOUT ROWID;
            INSERT INTO skill VALUES (5, 'SQL');
            INSERT INTO agent_skill VALUES (1, 5, 'expert', 'badge');
            """);

        Assert.Contains("| 5 | SQL | expert | badge |", made["agents/planner/SKILLS.md"]);
        Assert.Contains("| 1 | Planner | expert | badge |", made["skills/sql/AGENTS.md"]);
        Assert.DoesNotContain("AGENT_SKILL.md", made.Files.Keys);
    }

    [Fact]
    public async Task Deleted_rows_and_deleted_links_are_left_out()
    {
        var made = await Scaffolded.FromSqlAsync(Agents + """
            CREATE TABLE skill (id INTEGER PRIMARY KEY, name TEXT, deleted_at TEXT);
            CREATE TABLE agent_skill (agent_id REFERENCES agent, skill_id REFERENCES skill, deleted_at TEXT);
            CREATE TABLE note (agent_id REFERENCES agent, body, deleted_at TEXT);
            INSERT INTO skill VALUES (1, 'Kept', NULL), (2, 'Gone', '2026'), (3, 'Unlinked', NULL);
            INSERT INTO agent_skill VALUES (1, 1, NULL), (1, 2, NULL), (1, 3, '2026');
            INSERT INTO note VALUES (1, 'Current', NULL), (1, 'Gone too', '2026');
            """);

        Assert.Contains("| Kept |", made["agents/planner/CONTEXT.md"]);
        Assert.Contains("| Current |", made["agents/planner/CONTEXT.md"]);
        Assert.DoesNotContain("Unlinked", made["agents/planner/CONTEXT.md"]);
        Assert.DoesNotContain("Gone", made.AllText);
    }

    [Fact]
    public async Task A_composite_key_is_followed_both_ways()
    {
        var made = await Scaffolded.FromSqlAsync(Agents + """
            CREATE TABLE shelf ("Aisle No" INT, "order" INT, PRIMARY KEY ("Aisle No", "order"));
            CREATE TABLE box (
              id INTEGER PRIMARY KEY, label TEXT, aisle, place, owner REFERENCES agent,
              FOREIGN KEY (aisle, place) REFERENCES shelf);
            CREATE TABLE item (box_id REFERENCES box, what);
            INSERT INTO shelf VALUES (1, 1), (1, 2);
            INSERT INTO box VALUES (1, 'Bolts', 1, 1, 2), (2, 'Nuts', 1, 2, 1);
            """);

        Assert.EndsWith("| --- |\n| 2 | Nuts | Planner |", made["shelves/shelf-1-2/BOXES.md"]);
        Assert.EndsWith("| --- |\n| 1 | 2 |", made["boxes/nuts/SHELF.md"]);
        Assert.Contains("dependsOn: [box, agent]", made.Config);
    }

    [Fact]
    public async Task A_key_may_point_at_a_unique_column_or_at_a_missing_table()
    {
        var made = await Scaffolded.FromSqlAsync("""
            CREATE TABLE country (id INTEGER PRIMARY KEY, code TEXT UNIQUE, name TEXT);
            CREATE TABLE city (name, country_code REFERENCES country (code), region_id REFERENCES region (id));
            INSERT INTO country VALUES (1, 'NO', 'Norway');
            INSERT INTO city VALUES ('Oslo', 'NO', 4);
            """);

        Assert.Contains("| Oslo | 4 |", made["countries/norway/CITIES.md"]);
        Assert.Contains("| Oslo | Norway | 4 |", made["CITY.md"]);
        Assert.Contains("the table 'region' is missing", made.Notes);
    }

    [Theory]
    [InlineData("agents", "id", "agent_id")]
    [InlineData("Agent", "AgentId", "AgentId")]
    [InlineData("agent", "id", "owner_agent_id")]
    [InlineData("AGENTS", "ID", "AGENTID")]
    [InlineData("agents", "code", "agent_code")]
    public async Task Undeclared_keys_are_inferred_from_names(string table, string key, string column)
    {
        var made = await Scaffolded.FromSqlAsync($"""
            CREATE TABLE {table} ({key} INTEGER PRIMARY KEY, name TEXT);
            CREATE TABLE task (id INTEGER PRIMARY KEY, title TEXT, {column} TEXT);
            INSERT INTO {table} VALUES (1, 'Planner');
            INSERT INTO task VALUES (1, 'Plan', '1'), (2, 'Rest', '');
            """);

        Assert.Contains("| 1 | Plan |", made["agents/planner/CONTEXT.md"]);
        Assert.Contains($"task.{column} → {table}.{key}", made.Notes);
        Assert.Contains("declares no foreign keys", made.Config);
    }

    [Fact]
    public async Task A_name_is_no_key_if_the_values_disagree()
    {
        var made = await Scaffolded.FromSqlAsync(Agents + """
            CREATE TABLE visit (path TEXT, agent_id TEXT);
            INSERT INTO visit VALUES ('/', 'browser-9');
            """);

        Assert.Contains("Did not link visit.agent_id", made.Notes);
        Assert.Contains("name: Planner", made["agents/planner/CONTEXT.md"]);
        Assert.Contains("| / | browser-9 |", made["VISIT.md"]);
    }

    [Fact]
    public async Task Long_text_is_listed_only_for_rows_that_have_no_name()
    {
        var made = await Scaffolded.FromSqlAsync(Agents + """
            CREATE TABLE post (id INTEGER PRIMARY KEY, agent_id REFERENCES agent, title TEXT, body TEXT);
            CREATE TABLE comment (id INTEGER PRIMARY KEY, post_id REFERENCES post, reply_to REFERENCES comment, body);
            INSERT INTO post VALUES (1, 1, 'Hello', printf('%.400c', 'p'));
            INSERT INTO comment VALUES (1, 1, NULL, printf('%.400c', 'c'));
            """);

        Assert.EndsWith("| 1 | Hello |", made["agents/planner/POSTS.md"]);
        Assert.Contains(new string('c', 400), made["posts/hello/COMMENTS.md"]);
    }

    [Fact]
    public async Task A_long_list_is_cut_and_counted()
    {
        var made = await Scaffolded.FromSqlAsync(Agents + """
            CREATE TABLE run (id INTEGER PRIMARY KEY, agent_id REFERENCES agent);
            WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 70)
            INSERT INTO run SELECT i, 1 FROM n;
            """);

        Assert.EndsWith("| 50 |\n\n*Showing 50 of 70 rows.*", made["agents/planner/RUNS.md"]);
        Assert.Contains("2 folders in all", made.Notes);
    }
}
