using System.Text;
using static LatticeSql.Tests.Support.Sessions;

namespace LatticeSql.Tests.Writeback.Entries;

public class AdoptionTests
{
    private const string LegacyTables = """
        CREATE TABLE _lattice_writeback_offset (file_path TEXT PRIMARY KEY, byte_offset INTEGER, file_size INTEGER);
        CREATE TABLE _lattice_writeback_seen (file_path TEXT, entry_key TEXT);
        """;

    [Fact]
    public async Task A_workspace_of_latticesql_applies_only_its_pending_entry()
    {
        using var folder = new TempFolder();
        var original = Repository.Shared("compat/workspace-v1");
        foreach (var file in Directory.GetFiles(original, "*", SearchOption.AllDirectories))
        {
            var copy = folder.Write(Path.GetRelativePath(original, file), "");
            await File.WriteAllBytesAsync(copy, await File.ReadAllBytesAsync(file));
        }

        await File.AppendAllTextAsync(
            folder["lattice.config.yml"],
            "writeback: [{ files: agents/*/SESSION.md, guide: false, allow: { task: {} } }]\n" +
            "migrations: [{ version: 1, sql: ALTER TABLE task ADD COLUMN due_date TEXT }]\n");
        await using var db = await Lattice.FromConfig(folder["lattice.config.yml"]).OpenAsync();

        var first = await db.SyncAsync(folder["context"]);
        var second = await db.SyncAsync(folder["context"]);

        Assert.Equal((new EntryCounts(1, 0, 0), new EntryCounts(0, 0, 0)), (first.Entries, second.Entries));
        Assert.Equal("done open open", folder.Sql("SELECT group_concat(status, ' ') FROM task", "data/app.db"));
        Assert.Equal(["CONTEXT.md", "TASKS.md", "TASKS.md"], first.FilesWritten.Select(Path.GetFileName).Order());
        Assert.Empty(first.Conflicts);
    }

    [Theory]
    [InlineData("context/agents/builder/SESSION.md")]
    [InlineData("/another/machine/context/agents/builder/SESSION.md")]
    [InlineData(@"C:\work\context\agents\builder\SESSION.md")]
    public async Task The_stored_size_counts_in_bytes_wherever_the_path_pointed(string storedPath)
    {
        var read = Create("Déjà 🙂") + Note("vu");
        var size = Encoding.UTF8.GetByteCount(read);
        await using var project = await Project.OpenAsync(
            Sessions.Config,
            $"{Sql}{LegacyTables} INSERT INTO _lattice_writeback_offset VALUES ('{storedPath}', 9999, {size})");

        Assert.Equal(new EntryCounts(1, 0, 0), await project.SubmitAsync(read + Create("Pending")));

        project.Write(Builder, Create("Pending") + read);
        Assert.Equal(new EntryCounts(0, 0, 0), (await project.SyncAsync()).Entries);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_seen_id_of_either_parser_accounts_for_one_entry_though_another_has_the_same(bool ofWrites)
    {
        var id = ofWrites
            ? SessionParser.ParseWrites(Create("Seen")).Entries[0].Id
            : SessionParser.ParseEntries(Create("Seen")).Entries[0].Id;
        await using var project = await Project.OpenAsync(
            Sessions.Config,
            $"{Sql}{LegacyTables} INSERT INTO _lattice_writeback_seen VALUES ('context/{Builder}', '{id}')");

        await project.SubmitAsync(Create("Seen") + Create("Pending"));

        Assert.Equal("Pending", project.NewTasks());
    }

    [Theory]
    [InlineData(100_000, "")]
    [InlineData(130, "")]
    [InlineData(87, "2020-01-01T00:00:00Z-agent-abcdef")]
    public async Task A_file_that_was_started_afresh_since_loses_nothing(int storedSize, string seenId)
    {
        await using var project = await Project.OpenAsync(Sessions.Config, $"""
            {Sql}{LegacyTables}
            INSERT INTO _lattice_writeback_offset VALUES ('{Builder}', 0, {storedSize});
            INSERT INTO _lattice_writeback_seen SELECT '{Builder}', '{seenId}' WHERE '{seenId}' <> ''
            """);

        await project.SubmitAsync(Create("A") + Create("B"));

        Assert.Equal("A|B", project.NewTasks());
    }
}
