using System.Text;
using static LatticeSql.Tests.Support.Sessions;

namespace LatticeSql.Tests.Writeback.Entries;

public class ExactlyOnceTests
{
    private static readonly Encoding[] Encodings =
        [new UTF8Encoding(false), new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public async Task However_a_file_is_grown_cut_shuffled_and_converted_each_entry_is_stored_once(int seed)
    {
        await using var project = await SyncedAsync();
        await project.SkipFlushesAsync();
        var (random, path) = (new Random(seed), Path.Join(project.Output, Builder));
        var (encoding, lineEnd) = (Encodings[0], "\n");
        List<string> inFile = [], written = [];
        for (var step = 0; step < 60; step++)
        {
            switch (random.Next(8))
            {
                case 0:
                    inFile = inFile.FindAll(_ => random.Next(3) > 0);
                    break;
                case 1:
                    inFile = [.. inFile.OrderBy(_ => random.Next())];
                    break;
                case 2:
                    encoding = Encodings[random.Next(Encodings.Length)];
                    lineEnd = new[] { "\n", "\r\n", "\r" }[random.Next(3)];
                    break;
                default:
                    written.Add($"Tâche {step} 🙂");
                    inFile.Add(written[^1]);
                    break;
            }

            // A sync sees some part of the file, as if it were still being saved, and then the whole.
            var text = string.Concat(inFile.Select(Create)).ReplaceLineEndings(lineEnd);
            byte[] bytes = [.. encoding.GetPreamble(), .. encoding.GetBytes(text)];
            foreach (var length in new[] { bytes.Length - random.Next(Math.Min(bytes.Length, 150) + 1), bytes.Length })
            {
                await File.WriteAllBytesAsync(path + ".new", bytes[..length]);
                File.Move(path + ".new", path, overwrite: true);
                Assert.Equal(0, (await project.SyncAsync()).Entries.Rejected);
            }

            Assert.Equal(string.Join('|', written), project.NewTasks());
        }
    }

    [Fact]
    public async Task An_entry_that_grows_a_character_at_a_time_waits_until_it_is_closed()
    {
        await using var project = await SyncedAsync();
        await project.SkipFlushesAsync();
        var entry = Create("Slow").TrimEnd();

        foreach (var character in entry[..^1])
        {
            Assert.True(await project.SubmitAsync($"{character}") is (0, 0, _));
        }

        Assert.Contains("**waiting** SESSION.md line 1", project["agents/builder/RECEIPTS.md"]);
        Assert.Equal(new EntryCounts(1, 0, 0), await project.SubmitAsync("="));
        Assert.Equal(new EntryCounts(1, 0, 0), await project.SubmitAsync(Create("Glued to the last line")));
        Assert.DoesNotContain("waiting", project["agents/builder/RECEIPTS.md"]);
    }

    [Fact]
    public async Task A_write_that_was_given_up_half_way_is_not_stored_and_not_mixed_with_the_next()
    {
        await using var project = await SyncedAsync();

        var counts = await project.SubmitAsync(Create("Half").Replace("===\n", "") + Create("Whole"));

        Assert.Equal((new EntryCounts(1, 1, 0), "Whole"), (counts, project.NewTasks()));
        project.Write(Builder, Create("Half") + Create("Whole"));
        await project.SyncAsync();
        Assert.Equal("Whole|Half", project.NewTasks());
    }

    [Fact]
    public async Task Writes_that_share_a_timestamp_or_even_all_their_text_are_each_stored()
    {
        await using var project = await SyncedAsync();

        await project.SubmitAsync(Create("A") + Create("B") + Create("A"));
        await project.SubmitAsync(Create("A"));
        await project.SubmitAsync(Create("A"), "agents/tester/SESSION.md");

        Assert.Equal("A|B|A|A|A", project.NewTasks());
    }

    [Fact]
    public async Task An_id_is_stored_once_and_a_different_entry_that_reuses_it_is_told()
    {
        await using var project = await SyncedAsync();
        var first = Write("id: 7\nop: create\ntable: task", "title: First");

        Assert.Equal(new EntryCounts(1, 0, 0), await project.SubmitAsync(first + first));
        Assert.Equal(new EntryCounts(0, 1, 0), await project.SubmitAsync(first.Replace("First", "Second")));
        Assert.Equal(new EntryCounts(1, 0, 0), await project.SubmitAsync(first, "agents/tester/SESSION.md"));
    }

    [Fact]
    public async Task A_change_that_keeps_the_files_size_and_time_is_found()
    {
        await using var project = await SyncedAsync();
        await project.SubmitAsync(Create("AAA") + Create("Last"));
        var path = Path.Join(project.Output, Builder);
        var time = File.GetLastWriteTimeUtc(path);

        project.Write(Builder, Create("BBB") + Create("Last"));
        File.SetLastWriteTimeUtc(path, time);
        await project.SyncAsync();

        Assert.Equal("AAA|Last|BBB", project.NewTasks());
    }

    [Theory]
    [InlineData("windows-1252", "not valid UTF-8")]
    [InlineData("utf-16", "in UTF-16")]
    public async Task An_entry_in_another_encoding_than_its_file_is_refused_alone(string encoding, string cause)
    {
        await using var project = await SyncedAsync();
        await project.SubmitAsync(Create("Before"));
        var stray = (encoding == "utf-16" ? Encoding.Unicode : Encoding.Latin1).GetBytes(Create("Café"));

        await File.AppendAllBytesAsync(Path.Join(project.Output, Builder), stray);

        Assert.Equal(new EntryCounts(1, 1, 0), await project.SubmitAsync(Create("After")));
        Assert.Contains(cause, project["agents/builder/RECEIPTS.md"]);
        Assert.Equal("Before|After", project.NewTasks());
    }

    [Theory]
    [InlineData("UPDATE agent SET slug = 'maker' WHERE id = 'a1'", "agents/maker/SESSION.md")]
    [InlineData("UPDATE agent SET slug = iif(id = 'a1', 'tester', 'builder') WHERE id < 'a3'",
 "agents/tester/SESSION.md")]
    [InlineData("UPDATE agent SET id = 'a9' WHERE id = 'a1'", Builder)]
    [InlineData("DELETE FROM agent WHERE id = 'a1'; INSERT INTO agent VALUES ('a9', 'builder', '')", Builder)]
    public async Task Whatever_becomes_of_its_entity_a_file_repeats_nothing_and_goes_on(string change, string newPath)
    {
        await using var project = await SyncedAsync();
        await project.SubmitAsync(Create("Old") + Note("Old"));

        project.Sql(change);
        await project.RenderAsync();

        Assert.Equal(new EntryCounts(1, 0, 0), await project.SubmitAsync(Create("New"), newPath));
        Assert.Equal("Old|New", project.NewTasks());
        Assert.StartsWith(Create("Old"), project[newPath]);
    }

    [Fact]
    public async Task The_file_of_a_deleted_entity_repeats_nothing_even_if_it_was_renamed_first()
    {
        await using var project = await Project.OpenAsync(
            Team.Config.Replace(
                "[SESSION.md]", "[]") + "writeback: [{ files: agents/*/SESSION.md, allow: { task: {} } }]", Sql);
        await project.SubmitAsync(Create("Old"));

        project.Sql("UPDATE agent SET slug = 'maker' WHERE id = 'a1'");
        await project.RenderAsync();
        project.Sql("DELETE FROM agent WHERE id = 'a1'");
        await project.RenderAsync();

        Assert.Equal(new EntryCounts(0, 0, 0), (await project.SyncAsync()).Entries);
        Assert.True(project.Has("agents/maker/SESSION.md") && project.Has("agents/maker/RECEIPTS.md"));
        Assert.False(project.Has("agents/builder"));
    }

    [Fact]
    public async Task An_entry_that_renames_its_own_folder_finds_its_receipt_there()
    {
        await using var project = await SyncedAsync();

        await project.SubmitAsync(Write("op: update\ntable: agent\ntarget: a1", "slug: maker"));

        Assert.Contains("Updated row `a1`", project["agents/maker/RECEIPTS.md"]);
        Assert.False(project.Has("agents/builder"));
        Assert.Equal(new EntryCounts(0, 0, 0), (await project.SyncAsync()).Entries);
    }

    [Fact]
    public async Task Without_its_state_or_under_another_name_an_output_folder_repeats_nothing()
    {
        await using var project = await SyncedAsync();
        await project.SubmitAsync(Create("Old"));
        project.Append(Create("New"));
        Directory.Delete(Path.Join(project.Output, ".lattice"), recursive: true);
        Directory.Move(project.Output, project.Folder["moved"]);

        var result = await project.Db.SyncAsync(project.Folder["moved"]);

        Assert.Equal("Old|New", project.NewTasks());
        Assert.EndsWith("- New", project.Folder.Read("moved/agents/builder/CONTEXT.md"));
        Assert.Equal(2, result.FilesWritten.Count);
        Assert.Empty(result.Conflicts);
    }

    [Fact]
    public async Task Syncs_that_share_no_lock_but_the_database_store_each_entry_once()
    {
        await using var project = await SyncedAsync();
        var entries = string.Concat(Enumerable.Range(0, 200).Select(i => Create($"{i}")));

        await Task.WhenAll(Enumerable.Range(0, 4).Select(async copy =>
        {
            await using var db = await Lattice.FromConfig(project.ConfigPath).OpenAsync();
            project.Folder.Write($"copy-{copy}/{Builder}", entries);
            await db.SyncAsync(project.Folder[$"copy-{copy}"]);
        }));

        Assert.Equal(string.Join('|', Enumerable.Range(0, 200)), project.NewTasks());
    }

    [Fact]
    public async Task A_newer_ledger_is_refused()
    {
        await using var project = await SyncedAsync();
        project.Sql("UPDATE _lattice_formats SET version = 2 WHERE name = 'ledger'");
        await project.ReopenAsync();

        var error = await Assert.ThrowsAsync<LatticeException>(project.SyncAsync);

        Assert.Contains("from a newer Lattice", error.Message);
    }
}
