namespace LatticeSql.Tests.Scaffolding;

public sealed class ScaffoldPropertyTests
{
    [Fact]
    public Task Any_schema_gives_a_config_that_renders_without_warnings_and_then_rests() =>
        ForSchemasAsync(count: 40, Scaffolded.FromSqlAsync);

    [Fact]
    public Task Any_schema_gives_records_that_compile_and_SQL_that_runs() => ForSchemasAsync(count: 10, async sql =>
    {
        using var folder = new TempFolder();
        folder.Sql("PRAGMA foreign_keys = OFF;" + sql);
        var config = (await Scaffold.InitAsync(folder["lattice.yml"], folder["app.db"])).ConfigPath;

        await Scaffold.GenerateAsync(config, folder["out"]);

        var records = Compiler.Load(folder.Read("out/Models.cs")).GetExportedTypes();
        folder.Sql(folder.Read("out/migrations/0001_initial.sql"), "new.db");
        var tables = folder.Sql("SELECT count(*) FROM sqlite_master WHERE type = 'table'", "new.db");
        Assert.Equal((long)records.Length, tables);
    });

    private static async Task ForSchemasAsync(int count, Func<string, Task> assert)
    {
        List<string> schemas = [];
        Seeded.Check(RandomSchema.Sql, count, schemas.Add);
        foreach (var sql in schemas)
        {
            var error = await Record.ExceptionAsync(() => assert(sql));
            Assert.True(error is null, $"{error}\nfor\n{sql}");
        }
    }
}
