using CsCheck;
using LatticeSql.Tests.Storage;

namespace LatticeSql.Tests.Postgres;

[OnPostgres]
public sealed class SameAsSqliteTests
{
    private const string Config = """
        entities:
          thing:
            fields:
              id: { type: integer, primaryKey: true }
              name: text
              amount: real
              size: integer
              flag: { type: boolean, default: true }
              at: datetime
              data: blob
            outputFile: ALL.md
            render: default-json
        entityContexts:
          thing:
            slug: "{{name}}"
            files:
              THING.md: { source: self }
              ALIKE.md:
                source: { type: hasMany, table: thing, foreignKey: flag, references: flag, orderBy: [name, amount] }
                template: default-table
        """;

    private static readonly Dictionary<string, object?[]> Values = new()
    {
        ["name"] = [null, "", "a", "B", "ä", "z", "Z a", "_", "10", "9", "a%", "a\\b", "😀", "\uFFEE", "it's \"{,}\""],
        ["amount"] = [null, 0.1, 1.0, -2.5e-7, 1e21, 0.1 + 0.2, double.PositiveInfinity, 3],
        ["size"] = [null, 0, -1, 10, long.MaxValue],
        ["flag"] = [null, true, false],
        ["at"] = [null, DateTimeOffset.UnixEpoch, new DateTime(2030, 1, 31, 23, 30, 0, 120, DateTimeKind.Utc)],
        ["data"] = [null, new byte[] { 0, 255 }, "text"u8.ToArray(), Array.Empty<byte>()],
    };

    [Theory]
    [InlineData(null)]
    [InlineData("name varchar(20), amount numeric, size int8, flag bool, at timestamptz, data bytea")]
    public async Task The_same_rows_give_the_same_files_and_answers(string? columns)
    {
        await using var postgres = await Project.OpenAsync(
            Config, columns is null ? null : $"CREATE TABLE thing (id serial PRIMARY KEY, {columns})");
        await using var sqlite = await Lattice.FromConfig(postgres.ConfigPath).Database(":memory:").OpenAsync();
        var random = new Random(1);
        List<object> rows =
        [
            .. Enumerable.Range(0, 60).Select(
                _ => Values.ToDictionary(
                    column => column.Key, column => column.Value[random.Next(column.Value.Length)])),
        ];
        await sqlite.Table("thing").InsertManyAsync(rows);
        await postgres.Db.Table("thing").InsertManyAsync(rows);

        await sqlite.RenderAsync(postgres.Folder["sqlite"]);
        await postgres.RenderAsync();

        TempFolder.AssertSameTree(postgres.Folder.Tree("sqlite"), postgres.Tree());
        foreach (var (query, words) in Queries())
        {
            Assert.Equal(
                $"{words}: {await sqlite.Table("thing").ListAsync("id", query)}",
                $"{words}: {await postgres.Db.Table("thing").ListAsync("id", query)}");
        }
    }

    [Theory]
    [InlineData("uuid", "'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11")]
    [InlineData("numeric(9, 2)", "1.50", "1.5")]
    [InlineData("numeric", "12345678901234567890.0123456789", "12345678901234567890.0123456789")]
    [InlineData("float4", "0.1", "0.1")]
    [InlineData("timestamptz", "'2030-01-31 09:30:00.123456+05:45'", "2030-01-31T03:45:00.1234560Z")]
    [InlineData("timestamptz", "'infinity'", "infinity")]
    [InlineData("timestamp", "'2030-01-31 09:30'", "2030-01-31T09:30:00.000")]
    [InlineData("date", "'2030-01-02'", "2030-01-02")]
    [InlineData("interval", "'36 hours'", "36:00:00")]
    [InlineData("jsonb", """'{"a":[1,"é"]}'""", """{"a": [1, "é"]}""")]
    [InlineData("text[]", """ARRAY['a,b', NULL, 'NULL', '"\', '']""", """["a,b",null,"NULL","\"\\",""]""")]
    [InlineData("int4[][]", "'{{1,2},{3,4}}'", "[[1,2],[3,4]]")]
    [InlineData("mood", "'so so'", "so so")]
    [InlineData("mood[]", "'{so so}'", """["so so"]""")]
    [InlineData("positive", "7", "7")]
    [InlineData("bpchar(4)", "'ab'", "ab")]
    public async Task A_native_value_reads_plainly_is_found_and_survives_an_undo(string type, string sql, string text)
    {
        await using var project = await Project.OpenAsync("entities: { t: { history: true } }", $"""
            CREATE TYPE mood AS ENUM ('so so'); CREATE DOMAIN positive AS int4 CHECK (VALUE > 0);
            CREATE TABLE t (id int4 GENERATED ALWAYS AS IDENTITY PRIMARY KEY, v {type});
            INSERT INTO t (v) VALUES ({sql})
            """);
        var (table, stored) = (project.Db.Table("t"), project.Sql("SELECT t::text FROM t"));
        var row = (await table.GetAsync(1))!;

        Assert.Equal(text, row.Text("v"));
        Assert.Equal(1, await table.CountAsync(new { v = row["v"] }));
        Assert.Equal(0, await table.CountAsync(new { v = "nothing like it" }));
        Assert.Null(await table.GetAsync("no number"));
        await table.UpsertAsync(row);
        await table.DeleteAsync(1);
        await project.Db.History.UndoAsync((await project.Db.History.ListAsync())[0].Id);
        Assert.Equal(stored, project.Sql("SELECT t::text FROM t"));
    }

    [Theory]
    [InlineData("SELECT * FROM public.agent")]
    [InlineData("SELECT to_json(a) AS j FROM agent a")]
    [InlineData("SELECT \"public\" . /* c */ AGENT.token FROM public.\"agent\";")]
    [InlineData("WITH agent AS (SELECT * FROM agent) TABLE agent")]
    [InlineData("SELECT * FROM other.outer_view")]
    [InlineData("SELECT * FROM whole_rows, frozen")]
    public async Task No_sql_source_reads_a_hidden_column(string query)
    {
        await using var project = await Project.OpenAsync(
            $$"""
            entities: { agent: { hidden: [token] } }
            entityContexts: { agent: { files: { A.md: { source: { type: sql, query: '{{query}}' } } } } }
            """,
            """
            CREATE TABLE agent (id TEXT PRIMARY KEY, token TEXT); INSERT INTO agent VALUES ('a', 'SECRET');
            CREATE VIEW inner_view AS SELECT id, token AS renamed FROM agent; CREATE SCHEMA other;
            CREATE VIEW other.outer_view AS SELECT * FROM inner_view;
            CREATE VIEW whole_rows AS SELECT id, to_json(agent) AS j FROM agent;
            CREATE MATERIALIZED VIEW frozen AS SELECT token FROM agent
            """);

        await project.RenderAsync();

        Assert.StartsWith("- ", project["agent/a/A.md"]);
        Assert.DoesNotContain("SECRET", project["agent/a/A.md"]);
    }

    private static List<(Query Query, string Words)> Queries()
    {
        List<(Query, string)> queries = [];
        object?[] strays = ["x", 2.5, "10", -1e30];
        Seeded.Check(
            from column in Gen.OneOf(Values.Keys.ToArray())
            from pick in Gen.Int[0, 99]
            from op in Gen.Enum<FilterOperator>()
            from order in Gen.OneOf(Values.Keys.ToArray())
            select (column, pick, op, order),
            600,
            drawn =>
            {
                var (column, pick, op, order) = drawn;
                object?[] pool =
                    column is "amount" or "size" or "flag" ? [.. Values[column], .. strays] : Values[column];
                var value = pool[pick % pool.Length];
                var filter = op switch
                {
                    FilterOperator.In => Filter.In(column, new[] { value, pool[(pick + 1) % pool.Length] }),
                    FilterOperator.Like => Filter.Like("name", $"{Values["name"][pick % 15]}%".ToUpperInvariant()),
                    FilterOperator.EscapedLike => Filter.Contains("name", $"{Values["name"][pick % 15]}"),
                    _ => new Filter(column, op, value),
                };
                var query = Query.All.Where(filter);
                queries.Add(
                    (pick % 2 == 0 ? query.OrderBy(order) : query.OrderByDescending(order), $"{drawn} {value}"));
            });
        return queries;
    }
}
