using static LatticeSql.WriteOperations;

namespace LatticeSql.Tests.Writeback.Policy;

public class PolicyTests
{
    private const string Sql = """
        CREATE TABLE task (id TEXT, who TEXT, code TEXT UNIQUE ON CONFLICT REPLACE, n INT, pin INT, deleted_at TEXT);
        INSERT INTO task (id, who, code) VALUES ('mine', 'me', 'm'), ('yours', 'you', 'y');
        CREATE TABLE pair (a TEXT, b INT, v TEXT, PRIMARY KEY (a, b));
        INSERT INTO pair VALUES ('x', 1, ''), ('x', 2, '');
        """;

    private static readonly Dictionary<string, Permission> Allow = new()
    {
        ["task"] = new() { Own = "who" },
        ["pair"] = new() { Operations = Update, Columns = ["v"] },
        ["_lattice_history"] = new(),
    };

    [Theory]
    [InlineData(Update, "task", "yours", "n", "1", "no row `yours` of yours")]
    [InlineData(Update, "task", "mine", "who", "you", "`you` is not you")]
    [InlineData(Update, "task", "mine", "id", "yours", "`yours` already")]
    [InlineData(Insert, "task", null, "id", "yours", "`yours` already")]
    [InlineData(Update, "task", "mine", "code", "y", "`code` is `y`")]
    [InlineData(Insert, "task", null, "code", "y", "`code` is `y`")]
    [InlineData(Update, "task", "mine", "n", "high", "`high` does not fit")]
    [InlineData(Update, "task", "mine", "pin", "secret", "The value does not fit")]
    [InlineData(Update, "pair", "x", "v", "1", "`<a>:<b>`")]
    [InlineData(Update, "pair", "x:1", "a", "1", "The columns are: v.")]
    [InlineData(Delete, "pair", "x:1", "v", "1", "The ops are: update.")]
    [InlineData(Insert, "_lattice_history", null, "op", "1", "The tables are: task, pair.")]
    public async Task A_refusal_says_why_and_changes_nothing(
        WriteOperations op, string table, string? target, string column, string value, string reason)
    {
        await using var project = await OpenAsync();

        Assert.Contains(reason, (await ApplyAsync(project, op, table, target, column, value)).Reason);
        Assert.Equal("minemem,yoursyouy", project.Sql("SELECT group_concat(id || who || code) FROM task"));
        Assert.Empty(await project.Db.History.ListAsync());
    }

    [Fact]
    public async Task Allowed_writes_are_applied_and_recorded()
    {
        await using var project = await OpenAsync();

        await ApplyAsync(project, Insert, "task", null, "code", "ne\u0001w");
        await ApplyAsync(project, Delete, "task", "mine", "n", "ignored");
        await ApplyAsync(project, Update, "pair", "x:2", "v", "set");

        Assert.Equal("me", project.Sql("SELECT who FROM task WHERE code = 'new'"));
        Assert.Equal("mine", project.Sql("SELECT id FROM task WHERE deleted_at IS NOT NULL"));
        Assert.Equal(",set", project.Sql("SELECT group_concat(v) FROM pair"));
        Assert.Equal([Update, Delete, Insert], (await project.Db.History.ListAsync()).Select(entry => entry.Operation));
    }

    [Fact]
    public async Task An_agents_write_is_encrypted_and_audited()
    {
        await using var project = await Project.OpenAsync(
            "security: { encryptionKey: k, auditTables: pair }\nentities: { pair: { encrypted: [v] } }", Sql);
        List<AuditEvent> audits = [];
        project.Db.Audit += (_, audit) => audits.Add(audit);

        await ApplyAsync(project, Update, "pair", """{"a":"x","b":2}""", "v", "secret");

        Assert.StartsWith("enc:", (string?)project.Sql("SELECT v FROM pair WHERE b = 2"));
        Assert.Equal(Update, Assert.Single(audits).Operation);
    }

    private static Task<Project> OpenAsync() => Project.OpenAsync("entities: { task: { hidden: [pin] } }", Sql);

    private static Task<WriteResult> ApplyAsync(
        Project project, WriteOperations op, string table, string? target, string column, string value) =>
        project.Db.ApplyWriteAsync(
            new(op, table) { Target = target, Fields = new Dictionary<string, string?> { [column] = value } },
            Allow,
            owner: "me");
}
