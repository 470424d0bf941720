using static LatticeSql.Tests.Rendering.Shop;

namespace LatticeSql.Tests.Rendering;

public class SourceTests
{
    private const string Ids = "template: { liquid: \"{{ rows | map: 'id' | join: ' ' }}\" }";

    [Theory]
    [InlineData("type: self", "a1")]
    [InlineData(Tasks, "1 2 3")]
    [InlineData(Tasks + ", references: name", "4")]
    [InlineData(Tasks + ", softDelete: true", "1 2")]
    [InlineData(Tasks + ", softDelete: true, filters: [{ col: deleted_at, op: isNotNull }]", "3")]
    [InlineData(Tasks + ", filters: [{ col: rank, op: in, val: [] }]", "")]
    [InlineData(Tasks + ", filters: [{ col: rank, op: gte, val: 2 }, { col: title, op: like, val: f% }]", "1")]
    [InlineData(Tasks + ", orderBy: rank, orderDir: desc", "1 3 2")]
    [InlineData(Tasks + ", orderBy: [rank, { col: id, dir: desc }], limit: 2", "2 3")]
    [InlineData(Tasks + ", limit: 0", "1 2 3")]
    [InlineData("type: belongsTo, table: agent, foreignKey: boss", "a2")]
    [InlineData("type: belongsTo, table: task, foreignKey: id, references: agent_id", "1")]
    [InlineData(Skills, "s3 s2 s1")]
    [InlineData(Skills + ", orderBy: level", "s2 s1 s3")]
    [InlineData(Skills + ", filters: [{ col: level, op: eq, val: 1 }], limit: 1", "s2")]
    [InlineData("type: sql, query: 'SELECT id FROM task WHERE agent_id = :name'", "4")]
    public async Task A_source_gives_its_rows_in_order(string source, string ids) =>
        Assert.Equal(ids, await FileAsync($"source: {{ {source} }}, {Ids}"));

    [Theory]
    [InlineData("", "2 1")]
    [InlineData(", softDelete: false, orderBy: id", "1 2 3")]
    public async Task Defaults_yield_to_a_sources_own_options(string own, string ids) => Assert.Equal(
        ids,
        await FileAsync(
            $"source: {{ {Tasks}{own} }}, {Ids}", "    sourceDefaults: { softDelete: true, orderBy: rank }"));

    [Fact]
    public async Task Links_come_in_the_order_of_their_unique_index() => Assert.Equal(
        "s1 s2 s3",
        await FileAsync($"source: {{ {Skills} }}, {Ids}", sql: "CREATE UNIQUE INDEX u ON link (agent_id, skill_id)"));

    [Fact]
    public async Task Junction_columns_follow_the_remote_ones() => Assert.Equal(
        "- id: s3, level: 2, year: 2020",
        await FileAsync($"source: {{ {Skills}, limit: 1, junctionColumns: [{{ col: since, as: year }}] }}"));

    [Fact]
    public async Task An_enriched_row_holds_compact_json() => Assert.Equal(
        """- id: a1, name: Ann, boss: a2, _skills: [{"id":"s3","level":2}]""",
        await FileAsync($"source: {{ type: enriched, include: {{ skills: {{ {Skills}, limit: 1 }} }} }}"));

    [Theory]
    [InlineData(Tasks, "  task: { protected: true }", "")]
    [InlineData(Skills, "  skill: { protected: true }", "")]
    [InlineData("type: belongsTo, table: agent, foreignKey: boss", "    protected: true", "a1")]
    public async Task A_protected_table_shows_only_in_its_own_rows_folder(string source, string more, string ids) =>
        Assert.Equal(ids, await FileAsync($"source: {{ {source} }}, {Ids}", more));

    [Theory]
    [InlineData("type: hasMany, table: tsak, foreignKey: agent_id", "tsak")]
    [InlineData(Tasks + ", orderBy: rnak", "rank")]
    [InlineData("type: sql, query: DELETE FROM task", "only reads")]
    public async Task A_wrong_source_is_reported_at_its_line(string source, string hint)
    {
        var message = await ErrorAsync($"source: {{ {source} }}");

        Assert.Contains("lattice.config.yml:7", message);
        Assert.Contains(hint, message);
    }
}
