using static LatticeSql.Tests.Config.Configs;

namespace LatticeSql.Tests.Config;

public sealed class ConfigErrorTests
{
    [Theory]
    [InlineData("db: a\nentites: {}", 2, "Unknown key 'entites' at the top level. Did you mean 'entities'?")]
    [InlineData("name: a", 1, "'db' needs a value")]
    [InlineData("- db", 1, "Expected a map")]
    [InlineData("db:app.db", 1, "space after each colon")]
    [InlineData("db: a\nwal: no", 2, "wal: Expected true or false, but found text")]
    [InlineData("db: a\nbusyTimeout: '5'", 2, "Remove the quotes")]
    [InlineData("db: a\nbusyTimeout: -1", 2, "whole number from 0")]
    [InlineData("db: a\ntracking: trigger", 2, "Did you mean 'triggers'?")]
    [InlineData("db: a\nentities: [a]", 2, "but found a list")]
    [InlineData("db: a\nentities:\n  task:\n  Task:", 4, "only in case from the one on line 3")]
    [InlineData("db: a\nmigrations:\n- { version: 1, sql: a }\n- { version: '1', sql: b }", 4, "used on line 3")]
    [InlineData("db: a\nmigrations:\n- { version: 1, sql: ' ' }", 3, "migrations[0].sql: This is empty")]
    [InlineData("db: mysql://localhost/app", 1, "This kind of URL is not supported")]
    [InlineData("db: ${LATTICE_DB:work}", 1, "Saved connections")]
    [InlineData("db: file:app.db?mode=ro", 1, "no options")]
    [InlineData("db: a\ncomputed: {}", 2, "'computed' at the top level is not supported")]
    [InlineData("db: a\ncomputed: {}", 2, "not supported")]
    [InlineData("db: a\ndata: { path: b }", 2, "Keep one of the two")]
    public void Mistake_at_the_top_is_named(string yaml, int line, string message) => Check(yaml, line, message);

    [Theory]
    [InlineData("db: a\nname: b\ndb: c", 3, "already given on line 1")]
    [InlineData("db: a\nentities:\n\ttask: {}", 3, "indented with a tab")]
    [InlineData("db: a\nentities:\n  task:\n\t\tfields: {}", 4, "indented with a tab")]
    [InlineData("db: a\nentities:\n\u00a0\u00a0task: {}", 3, "special spaces")]
    [InlineData("db: a\nname: {{slug}}", 2, "in quotes")]
    [InlineData("db: a\nname: {{title}} ({{status}})\nwal: true", 2, "unquoted {{")]
    [InlineData("db: a\nsecurity: { encryptionKey: a {{b}} }", 2, "unquoted {{")]
    [InlineData("db: a\nsecurity: { encryptionKey: ${KEY} }", 2, "variable needs quotes")]
    [InlineData("db: a\nsecurity: { auditTables: [${TABLE}] }", 2, "variable needs quotes")]
    [InlineData("db: a\nname: \"open\nwal: true", 2, "quotes and brackets are closed")]
    [InlineData("db: a\nname:\u00a0b\nwal: true", 2, "special spaces")]
    [InlineData("```yaml\ndb: a\n```", 1, "code fence")]
    [InlineData("db: :memory:", 1, "needs quotes")]
    [InlineData("db: a\nname: a: b", 2, "not valid YAML")]
    [InlineData("db: a\nname: \"C:\\data\"", 2, "backslash")]
    [InlineData("db: a\n<<<<<<< HEAD\nname: a\n=======\nname: b", 2, "merge conflict")]
    [InlineData("db: a\n---\ndb: b", 3, "second YAML document")]
    [InlineData("db: a\nname: *nothing", 2, "no finished anchor")]
    [InlineData("db: a\nx-loop: &loop [*loop]", 2, "no finished anchor")]
    [InlineData("db: a\n<<: 1", 2, "merges a map")]
    [InlineData("db: a\nname: !env A", 2, "tags are not supported")]
    [InlineData("db: a\n\0entities: {}", 2, "U+0000")]
    [InlineData("db: \"a\\0\"", 1, "NUL")]
    [InlineData("# Nothing yet\n", null, "The config is empty")]
    public void Syntax_error_has_a_remedy(string yaml, int? line, string message) => Check(yaml, line, message);

    [Theory]
    [InlineData("{ outputfile: T.md }", "Unknown key 'outputfile' in entities.task. Did you mean 'outputFile'?")]
    [InlineData("{ fields: { a: { type: txet } } }", "Unknown field type 'txet'. Did you mean 'text'?")]
    [InlineData("{ fields: { a: { type:text } } }", "space after the colon")]
    [InlineData("{ fields: { a: { required: true } } }", "'type' needs a value")]
    [InlineData("{ fields: { a: { type: text, default: [] } } }", "but found a list")]
    [InlineData("{ fields: { a: { type: real, default: .nan } } }", "NaN")]
    [InlineData("{ fields: { a: { type: text, audience: owner } } }", "not supported")]
    [InlineData("{ primaryKey: [a, A] }", "each only once")]
    [InlineData("{ encrypted: yes }", "true, false or a list")]
    [InlineData("{ pruneBelow: 0.3 }", "rewardTracking")]
    [InlineData("{ fts: [title] }", "under 'fields'")]
    [InlineData("{ embeddings: { model: m } }", "'url' needs a value")]
    [InlineData("{ embeddings: { model: m, url: 'http://me:secret@host' } }", "no password")]
    [InlineData("{ embeddings: { model: m, url: 'http://host', apiKeyEnv: sk-123 } }", "not the key itself")]
    [InlineData("{ relations: { a: { type: hasMany, table: b, foreignKey: c } } }", "belongsTo")]
    [InlineData("{ render: default-tabel }", "Unknown template 'default-tabel'. Did you mean 'default-table'?")]
    [InlineData("{ render: default-list, template: default-list }", "Keep one")]
    [InlineData("{ render: { liqid: a } }", "Did you mean 'liquid'?")]
    [InlineData("{ render: { liquid: a, liquidFile: b } }", "Keep one")]
    [InlineData("{ render: { liquidFile: gone.liquid } }", "Cannot read 'gone.liquid': it does not exist")]
    [InlineData("{ render: { template: entity-table, formatRow: a } }", "Unknown key 'formatRow'")]
    [InlineData("{ render: { template: entity-table, frontmatter: { generated_at: a } } }", "writes this field")]
    [InlineData("{ render: { template: entity-profile, sections: [{ key: a, render: list }] } }", "'formatItem'")]
    public void Mistake_in_an_entity_is_named(string entity, string message) => Check(WithEntity(entity), 3, message);

    [Theory]
    [InlineData("{ source: self, template: detail }", "Unknown template 'detail'")]
    [InlineData("{ source: self, editable: { a: b } }", "Expected a list")]
    [InlineData("{ source: self, budget: 0 }", "from 1")]
    [InlineData("{ template: default-list }", "'source' needs a value")]
    [InlineData("{ source: hasMany }", "Only 'self' can stand alone")]
    [InlineData("{ source: { type: has_many } }", "Did you mean 'hasMany'?")]
    [InlineData("{ source: { tpye: self } }", "Did you mean 'type'?")]
    [InlineData("{ source: { table: a } }", "'type' is missing")]
    [InlineData("{ source: { type: custom } }", "needs C#")]
    [InlineData("{ source: { type: self, limit: 1 } }", "Unknown key 'limit'")]
    [InlineData("{ source: { type: hasMany, table: a } }", "'foreignKey' needs a value")]
    public void Mistake_in_a_file_is_named(string file, string message) =>
        Check(WithContext($"\n    files:\n      A.md: {file}"), 5, message);

    [Theory]
    [InlineData("{ col: a, op: neq, val: 1 }", "Unknown operator 'neq'")]
    [InlineData("{ col: a, op: eq }", "'val' needs a value")]
    [InlineData("{ col: a, op: gt, val: null }", "'val' needs a value")]
    [InlineData("{ col: a, op: eq, val: [1] }", "but found a list")]
    [InlineData("{ col: a, op: isNull, val: false }", "takes no value")]
    public void Mistake_in_a_filter_is_named(string filter, string message) =>
        Check(WithContext($"{{ sourceDefaults: {{ filters: [{filter}] }} }}"), 3, message);

    private static void Check(string yaml, int? line, string message)
    {
        var error = Refusal(yaml);

        Assert.True(error.Message.Contains(message, StringComparison.Ordinal), error.Message);
        Assert.Equal((ConfigPath, line), (error.File, error.Line));
    }
}
