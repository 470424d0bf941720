namespace LatticeSql.Cli.Tests;

public class ImportCommandTests
{
    [Fact]
    public async Task Chinook_as_a_folder_of_csv_files_becomes_a_tree_with_its_relations()
    {
        using var folder = new TempFolder();
        await File.WriteAllBytesAsync(
            folder["chinook.sqlite"], await File.ReadAllBytesAsync(Repository.Shared("data/chinook/chinook.sqlite")));
        folder.Write("export.yml", "db: chinook.sqlite");
        var tables = (string)folder.Sql(
            "SELECT group_concat(name) FROM sqlite_master WHERE type = 'table'", "chinook.sqlite")!;
        foreach (var table in tables.Split(','))
        {
            var export = await Tool.RunAsync(folder, "query", table, "-c", "export.yml", "--format", "csv");
            folder.Write($"csv/{table}.csv", export.Succeeded().Output);
        }

        var said = (await Tool.RunAsync(folder, "init", "--from", "csv")).Succeeded().Output;
        (await Tool.RunAsync(folder, "sync")).Succeeded();

        Assert.Contains("with the key PlaylistId and TrackId", said);
        Assert.Contains("Employee.ReportsTo → Employee.EmployeeId", said);
        Assert.Matches("(?s)AC/DC.*Whole Lotta Rosie", folder.Read("context/albums/let-there-be-rock/CONTEXT.md"));
        Assert.Contains("# Invoices", folder.Read("context/customers/aaron-mitchell/CONTEXT.md"));
        Assert.Contains("Man In The Box", folder.Read("context/playlists/grunge/CONTEXT.md"));
    }

    [Fact]
    public async Task What_comes_from_a_pipe_goes_out_as_csv_that_runs_no_formula()
    {
        using var folder = Tool.TeamFolder();
        folder.Write("in", "=a;n\n=1+1;-5\n@x, y;\n");

        var import = await Tool.RunAsync("sh", folder, "-c", "\"$0\" import - --table t --json <in", Tool.Path);
        var export = await Tool.RunAsync(folder, "query", "t", "--format", "csv");

        Assert.Equal(2, import.Json.GetProperty("inserted").GetInt32());
        Assert.Equal("'=a,n\n'=1+1,-5\n\"'@x, y\",\n", export.Output);
    }

    [Fact]
    [OnlySqlite]
    public async Task An_import_that_is_killed_while_it_writes_leaves_the_table_as_it_was()
    {
        using var folder = Tool.TeamFolder();
        folder.Write("task.csv", "title\n" + string.Concat(Enumerable.Repeat("A task with some length\n", 1_000_000)));

        using (Tool.Start(folder, "import", "task.csv"))
        {
            await Team.UntilAsync(() => new FileInfo(folder["app.db-wal"]) is { Exists: true, Length: > 500_000 });
        }

        // It may just have got to its commit.
        Assert.Contains((long)folder.Sql("SELECT count(*) FROM task")!, (long[])[3, 1_000_003]);
        Assert.Equal("ok", folder.Sql("PRAGMA integrity_check"));
    }

    [Fact]
    public async Task Seeds_and_reports_run_from_the_config()
    {
        using var folder = Tool.TeamFolder("""
            seeds: [{ file: tasks.csv, table: task, naturalKey: title }]
            reports: { all: { sections: [{ query: { table: task, groupBy: agent_id } }] } }
            """);
        folder.Write("tasks.csv", "Title,Agent ID\nFix login,a3\nShip,a3");

        var seeded = await Tool.RunAsync(folder, "seed", "--json");
        var section = (await Tool.RunAsync(folder, "report", "--json")).Json.GetProperty("sections")[0];

        Assert.Equal(2, seeded.Json[0].GetProperty("upserted").GetInt32());
        Assert.Equal("a3: 2\na2: 2", section.GetProperty("formatted").GetString());
        (await Tool.RunAsync(folder, "report", "--since", "lately")).FailedWith("24h");
    }
}
