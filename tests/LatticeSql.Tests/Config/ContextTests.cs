using LatticeSql.Rendering;
using LatticeSql.Rendering.Sources;
using LatticeSql.Rendering.Templates;
using static LatticeSql.Tests.Config.Configs;

namespace LatticeSql.Tests.Config;

public sealed class ContextTests
{
    private readonly ContextDefinition _agent = Parse(Everything).Contexts[0];

    [Fact]
    public void Every_context_key_reaches_the_definition()
    {
        Assert.Equal((true, "people/agents", true), (_agent.Slugify, _agent.DirectoryRoot, _agent.Protected));
        Assert.Equal(("photo", true), (_agent.AttachFileColumn, _agent.SourceDefaults.OnlyLive));
        Assert.Equal(["SESSION.md"], _agent.ProtectedFiles);
        Assert.Null(_agent.Encrypted!.Names);
        Assert.True(_agent.Index is { OutputFile: "INDEX.md", MaxRows: 7, Decrypt: true, Origin.Line: 71 });
        Assert.Same(Template.Table, _agent.Index.Template);
        Assert.Equal("CONTEXT.md", _agent.Combined!.OutputFile);
        Assert.Equal(["LOAD.md"], _agent.Combined.Exclude);
        Assert.Equal(["AGENT.md", "TASKS.md", "SKILLS.md", "LOAD.md"], _agent.Files.Select(file => file.Name));
        Assert.Equal([74, 90, 107, 117], _agent.Files.Select(file => file.Origin.Line));
        Assert.True(_agent.Files[1] is { Budget: 400, OmitIfEmpty: true, MaxRows: 2, Decrypt: true });
    }

    [Fact]
    public void Slug_mixes_text_and_columns()
    {
        Assert.Equal(["name", "id"], _agent.Slug!.Names);
        Assert.Equal(["", "-", ""], _agent.Slug.Pattern!.Literals);
        Assert.Null(Context("{}").Slug);
    }

    [Fact]
    public void Enriched_source_keeps_its_keys_in_order()
    {
        var include = Assert.IsType<EnrichedSource>(_agent.Files[0].Source).Include;

        Assert.Equal(["me", "team"], include.Select(part => part.Key));
        Assert.Same(Source.Self, include[0].Value);
        Assert.True(include[1].Value is BelongsToSource { Table: "team", ForeignKey: "team_id", References: "code" });
    }

    [Fact]
    public void Relation_source_takes_query_options()
    {
        var source = Assert.IsType<HasManySource>(_agent.Files[1].Source);

        Assert.Equal(("task", "agent_id", 3), (source.Table, source.ForeignKey, source.Query.Limit));
        Assert.Equal([new("rank", Descending: true), new("title", Descending: false)], source.Query.Order);
        Assert.Equal(new object[] { "open", 2L, 1L }, Assert.Single(source.Query.Filters).Value);
        Assert.Null(source.Query.OnlyLive);
    }

    [Fact]
    public void Junction_and_sql_sources_are_read()
    {
        var linked = Assert.IsType<ManyToManySource>(_agent.Files[2].Source);
        var sql = Assert.IsType<SqlSource>(_agent.Files[3].Source);

        Assert.Equal(
            ("agent_skill", "agent_id", "skill_id", "skill", "code"),
            (linked.JunctionTable, linked.LocalKey, linked.RemoteKey, linked.Table, linked.References));
        Assert.Equal([new("since"), new("level", "grade")], linked.JunctionColumns);
        Assert.EndsWith(":id", sql.Query);
        Assert.Equal(["task"], sql.DependsOn);
    }

    [Fact]
    public void Every_operator_has_its_name()
    {
        foreach (var op in Enum.GetValues<FilterOperator>().Except([FilterOperator.EscapedLike]))
        {
            var value = op is FilterOperator.IsNull or FilterOperator.IsNotNull ? "" : ", val: 1";
            var context = Context($"{{ sourceDefaults: {{ filters: [{{ col: a, op: {op}{value} }}] }} }}");
            Assert.Equal(op, Assert.Single(context.SourceDefaults.Filters).Operator);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-1)]
    public void Limit_is_ignored_unless_above_zero(int limit) =>
        Assert.Null(Context($"{{ sourceDefaults: {{ limit: {limit} }} }}").SourceDefaults.Limit);

    [Fact]
    public void Profile_template_is_read()
    {
        var profile = Assert.IsType<EntityProfile>(_agent.Files[0].Template);

        Assert.Equal("", profile.Header);
        Assert.Equal(["name"], profile.Heading!.Names);
        Assert.Equal(["name"], Assert.IsType<RowText>(profile.Frontmatter!["agent"]).Names);
        Assert.Equal(["person", 2L, true], profile.Frontmatter.Values.Skip(1));
        Assert.Equal([new("role"), new("status", "Status")], profile.Fields!);
        Assert.Equal(["name"], profile.Sections[0].FormatItem!.Names);
        Assert.Equal(["me"], profile.Sections[1].Heading.Pattern!.Literals);
        Assert.Equal([new Column("name")], profile.Sections[1].Columns!);
    }

    [Fact]
    public void Sections_table_and_liquid_templates_are_read()
    {
        var sections = Assert.IsType<EntitySections>(_agent.Files[1].Template);
        var table = Assert.IsType<EntityTable>(_agent.Files[2].Template);

        Assert.Equal(["title", "status", "notes"], sections.Names);
        Assert.Equal(("Idle", "Mine"), (sections.EmptyMessage, table.Header));
        Assert.Equal([new Column("name", "Name")], table.Columns!);
        Assert.Equal(new LiquidTemplate("{{ row.n }} tasks"), _agent.Files[3].Template);
    }

    [Fact]
    public void File_without_a_template_gets_one_that_suits_it()
    {
        var files = Context("""
            { files: { A.md: { source: self }, a.json: { source: self }, B.md: { source: { type: sql, query: q } } } }
            """).Files;

        Assert.Equal([Template.Detail, Template.Json, Template.List], files.Select(file => file.Template));
    }

    [Theory]
    [InlineData("{ slug: name }", "names no column")]
    [InlineData("{ sourceDefaults: { orderDir: desc } }", "without an orderBy")]
    [InlineData("{ files: { A.md: { source: self } }, combined: { outputFile: C.md, exclude: [a.md] } }", "'A.md'?")]
    [InlineData("{ index: { outputFile: I.md, render: { template: default-table, formatRow: x } } }", "ignore this")]
    public void Key_with_no_effect_gets_a_warning(string context, string warning) =>
        Assert.Contains(warning, Assert.Single(Parse(WithContext(context)).Warnings));
}
