namespace LatticeSql.Cli.Tests;

[OnPostgres]
public sealed class PostgresCommandTests
{
    [Fact]
    public async Task Init_reads_an_existing_schema_and_keeps_the_password_out()
    {
        using var folder = new TempFolder();
        folder.Sql("""
            CREATE SCHEMA "Sales"; CREATE TYPE stage AS ENUM ('new', 'paid');
            CREATE TABLE "Customer" ("Id" uuid PRIMARY KEY DEFAULT gen_random_uuid(), "Name" text, tags text[]);
            CREATE TABLE "Sales"."Order" (
              id int4 GENERATED ALWAYS AS IDENTITY PRIMARY KEY, "CustomerId" uuid REFERENCES "Customer", title text,
              total numeric(9, 2), stage stage, details jsonb, placed timestamptz);
            INSERT INTO "Customer" ("Name", tags) VALUES ('Corner Shop', '{retail}');
            INSERT INTO "Sales"."Order" ("CustomerId", title, total, stage, details, placed)
              SELECT "Id", 'Ten crates', 12.50, 'paid', '{"gift": true}', '2030-01-31 09:30+01' FROM "Customer";
            """);
        var password = new Uri(folder.Location).UserInfo.Split(':')[1];

        var init = (await Tool.RunAsync(folder, "init", "--from", folder.Location)).Succeeded();
        (await Tool.RunAsync(folder, "sync")).FailedWith("PGPASSWORD");
        (await Tool.RunAsync("env", folder, "PGPASSWORD=hunter2", Tool.Path, "sync")).FailedWith("Check the user");
        foreach (var command in new[] { "sync", "check", "generate" })
        {
            (await Tool.RunAsync("env", folder, $"PGPASSWORD={password}", Tool.Path, command)).Succeeded();
        }

        Assert.DoesNotContain(password, init.Output + init.Errors + string.Concat(folder.Tree(".").Values));
        var context = folder.Tree()
            .Single(file => file.Key.EndsWith("corner-shop/CONTEXT.md", StringComparison.Ordinal));
        Assert.All(
            ["[\"retail\"]", "Ten crates", "12.5", "paid", "2030-01-31T08:30:00.000Z"],
            value => Assert.Contains(value, context.Value));
    }

    [Fact]
    public async Task Commands_that_change_nothing_show_pending_tables_and_leave_none()
    {
        using var folder = Tool.SampleFolder();
        folder.Write("lattice.config.yml", folder.Read("lattice.config.yml").Replace("./team.db", folder.Location));

        Assert.Equal(3, (await Tool.RunAsync(folder, "query", "task", "--json")).Json.GetArrayLength());
        (await Tool.RunAsync(folder, "query", "tasks")).FailedWith("Did you mean 'task'?");
        (await Tool.RunAsync(folder, "check")).Succeeded();

        Assert.Equal(0L, folder.Sql("SELECT count(*) FROM pg_tables WHERE schemaname = 'public'"));
    }

    [Fact]
    public async Task A_copied_workspace_goes_on_where_it_was()
    {
        using var folder = new TempFolder { IsOnPostgres = false };
        var url = OnPostgresAttribute.NewDatabase();
        folder.Write(
            "lattice.config.yml", $"db: app.db\n{Sessions.Config}migrations: [{{ version: 1, sql: 'PRAGMA x' }}]");
        folder.Sql(Sessions.Sql + """
            CREATE TABLE Odd (
              Id TEXT PRIMARY KEY, Loose, Level INT DEFAULT 3 CHECK (Level < 9), Owner REFERENCES agent);
            INSERT INTO Odd VALUES ('b', 1, 1, 'a1'), ('a', 'tab' || char(9) || '\' || char(10), 2, NULL);
            CREATE VIEW Levels AS SELECT Level FROM Odd;
            CREATE TRIGGER mine AFTER INSERT ON Odd BEGIN SELECT 1; END;
            """);
        folder.Write($"context/{Sessions.Builder}", Sessions.Create("Before"));
        (await Tool.RunAsync(folder, "sync")).Succeeded();
        var before = folder.Tree();

        var copy = (await Tool.RunAsync(folder, "copy", "--to", url)).Succeeded();
        (await Tool.RunAsync(folder, "copy", "--to", url)).FailedWith("has rows in it already");
        folder.Write("lattice.config.yml", folder.Read("lattice.config.yml").Replace("app.db", url));
        (await Tool.RunAsync(folder, "sync")).Succeeded();

        TempFolder.AssertSameTree(before, folder.Tree());
        Assert.Contains("  ✓ task: 4 row(s)", copy.Lines);
        Assert.Matches("^.*order of their key.*\n.*'Odd.Loose' holds.*\n.*trigger 'mine'.*\n$", copy.Errors);
        Assert.Equal("tab\t\\\n", PostgresServer.Run(url, """SELECT "Loose" FROM "Odd" WHERE "Id" = 'a'"""));
        Assert.Equal(
            6L, PostgresServer.Run(url, """INSERT INTO "Odd" VALUES ('c'); SELECT sum("Level") FROM "Levels";"""));
        folder.Write($"context/{Sessions.Builder}", Sessions.Create("Before") + Sessions.Create("After"));
        (await Tool.RunAsync(folder, "sync")).Succeeded();
        (await Tool.RunAsync(folder, "undo", "1")).Succeeded();
        Assert.Equal(
            "5 After", PostgresServer.Run(url, "SELECT string_agg(id || ' ' || title, '') FROM task WHERE id > 3"));
    }

    [Fact]
    public async Task Chinook_renders_the_same_after_a_copy()
    {
        using var folder = new TempFolder();
        await File.WriteAllBytesAsync(
            folder["chinook.db"], await File.ReadAllBytesAsync(Repository.Shared("data/chinook/chinook.sqlite")));
        (await Tool.RunAsync(folder, "init", "--from", "chinook.db")).Succeeded();
        (await Tool.RunAsync(folder, "sync")).Succeeded();

        var copy = await Tool.RunAsync(folder, "copy", "--to", folder.Location, "--json");
        folder.Write("pg.yml", folder.Read("lattice.config.yml").Replace("./chinook.db", folder.Location));
        (await Tool.RunAsync(folder, "sync", "-c", "pg.yml", "--output", "pg")).Succeeded();

        Assert.Equal(11, copy.Json.GetProperty("tables").GetArrayLength());
        Assert.Equal(Lines("context"), Lines("pg"));

        // One junction's rows were not added in the order of its key.
        IEnumerable<string> Lines(string tree) => folder.Tree(tree).Where(file => !file.Key.Contains("playlist"))
            .SelectMany(file => file.Value.Split('\n').Order(StringComparer.Ordinal).Prepend(file.Key));
    }
}
