using LatticeSql.Schema;
using static LatticeSql.Tests.Config.Configs;

namespace LatticeSql.Tests.Config;

public sealed class EntityTests
{
    [Theory]
    [InlineData("uuid", "TEXT")]
    [InlineData("TEXT", "TEXT")]
    [InlineData("{ type: int, primaryKey: true, required: true }", "INTEGER PRIMARY KEY")]
    [InlineData("{ type: date, required: true }", "TEXT NOT NULL")]
    [InlineData("{ type: blob }", "BLOB")]
    [InlineData("{ type: float, default: 9.50 }", "REAL DEFAULT 9.5")]
    [InlineData("{ type: real, default: -.inf }", "REAL DEFAULT -9e999")]
    [InlineData("{ type: bool, default: true }", "INTEGER DEFAULT 1")]
    [InlineData("{ type: integer, default: 0x1F }", "INTEGER DEFAULT 31")]
    [InlineData("{ type: integer, default: 9007199254740993 }", "INTEGER DEFAULT 9007199254740993")]
    [InlineData("{ type: text, default: null }", "TEXT DEFAULT NULL")]
    [InlineData("{ type: text, default: no }", "TEXT DEFAULT 'no'")]
    [InlineData("{ type: text, default: '12' }", "TEXT DEFAULT '12'")]
    [InlineData("{ type: text, default: !!str 12 }", "TEXT DEFAULT '12'")]
    [InlineData("{ type: date, default: 2026-01-31 }", "TEXT DEFAULT '2026-01-31'")]
    [InlineData("{ type: datetime, default: CURRENT_TIMESTAMP }", "TEXT DEFAULT 'CURRENT_TIMESTAMP'")]
    public void Field_becomes_a_column(string field, string sql) =>
        Assert.Equal(sql, Assert.Single(Entity($"{{ fields: {{ a: {field} }} }}").Columns).Sql);

    [Fact]
    public void Default_stays_text_in_the_database()
    {
        using var folder = new TempFolder();
        var table = Entity("""{ fields: { order: { type: text, default: "it's'); DROP TABLE task; --" } } }""");

        folder.Sql(TableSql.Create(table));

        Assert.Equal("it's'); DROP TABLE task; --", folder.Sql("INSERT INTO task DEFAULT VALUES RETURNING \"order\""));
    }

    [Theory]
    [InlineData("{ fields: { a: { type: text, primaryKey: true }, b: text } }", "a", "a")]
    [InlineData("{ fields: { a: { type: int, primaryKey: true }, b: { type: int, primaryKey: true } } }", "a,b", "a,b")]
    [InlineData("{ fields: { a: { type: text, primaryKey: true }, b: text }, primaryKey: [b, a] }", "b,a", "b,a")]
    [InlineData("{ fields: { a: { type: text, primaryKey: true }, b: text }, primaryKey: b }", "b", "a")]
    [InlineData("{ fields: { a: text, b: text }, primaryKey: b }", "b", null)]
    [InlineData("{ fields: { id: text } }", "", null)]
    public void Key_comes_from_the_entity_or_else_its_fields(string entity, string key, string? constraint)
    {
        using var folder = new TempFolder();
        var table = Entity(entity);

        folder.Sql(TableSql.Create(table));

        Assert.Equal(key, string.Join(",", table.PrimaryKey));
        Assert.Equal(constraint, folder.Sql(
            "SELECT group_concat(name, ',' ORDER BY pk) FROM pragma_table_info('task') WHERE pk") as string);
    }

    [Fact]
    public void Ref_names_a_relation_and_a_declared_one_wins()
    {
        var table = Entity("""
            { fields: { agent_id: { type: uuid, ref: agent }, reviewer: { ref: user }, team_id: { ref: old } },
                relations: { team: { type: belongsTo, table: team, foreignKey: team_id, references: code } } }
            """);

        Assert.Equal(
            [
                new("team", "team", "team_id", "code"),
                new("agent", "agent", "agent_id"),
                new("reviewer", "user", "reviewer"),
            ],
            table.Relations);
    }

    [Theory]
    [InlineData("{ hidden: [password] }")]
    [InlineData("{ hidden: password }")]
    [InlineData("{ fields: { password: { hidden: true } } }")]
    public void Column_is_hidden_without_being_declared(string entity)
    {
        var table = Entity(entity);

        Assert.Equal(["password"], table.Hidden);
        Assert.Empty(table.Columns);
    }

    [Fact]
    public void Entity_without_outputFile_has_no_file()
    {
        var definitions = Parse(WithEntity("{ render: default-table }"));

        Assert.Null(definitions.Tables[0].File);
        Assert.Contains("no outputFile", Assert.Single(definitions.Warnings));
        Assert.Null(Entity("").File);
    }

    [Fact]
    public void File_is_a_list_by_default() =>
        Assert.Same(Template.List, Entity("{ outputFile: T.md }").File!.Template);

    [Fact]
    public void Keys_for_an_approximate_index_are_accepted_with_a_warning()
    {
        var warnings = Parse(WithEntity("{ embeddings: { maxScanChunks: 9, index: { m: 16 } } }")).Warnings;

        Assert.Equal(2, warnings.Count);
        Assert.All(warnings, warning => Assert.StartsWith($"{ConfigPath}:3: ", warning));
        Assert.All(warnings, warning => Assert.Contains("no effect", warning));
    }

    [Fact]
    public void Every_entity_key_reaches_the_definition()
    {
        var table = Assert.Single(Parse(Everything).Tables);

        Assert.Equal(["id", "title", "agent_id", "notes"], table.Columns.Select(column => column.Name));
        Assert.Equal((FieldType.Text, true), (table.Columns[1].Type, table.Columns[1].Required));
        Assert.Equal(["notes"], table.Hidden);
        Assert.Equal(["notes"], table.Encrypted!.Names!);
        Assert.Equal(("TASKS.md", 5, true), (table.File!.OutputFile, table.File.MaxRows, table.File.Decrypt));
        Assert.Equal(new Origin(ConfigPath, 33), table.Origin);
        Assert.Equal(new Origin(ConfigPath, 45), table.File.Origin);
        var template = Assert.IsType<DefaultTemplate>(table.File.Template);
        Assert.Equal(["title"], template.FormatRow!.Names);
        Assert.Equal(["Tasks"], template.Heading!.Pattern!.Literals);
        Assert.Equal([new Column("title")], template.Columns!);
    }
}
