using System.Formats.Tar;
using System.IO.Compression;

namespace LatticeSql.Cli.Tests;

/// <summary>
/// What each release has stored, as <c>scripts/record-workspace</c> has recorded it, still opens whole.
/// </summary>
public class StoredFormatTests
{
    public static TheoryData<string> Releases =>
        [.. Directory.GetFiles(Repository.PathOf("tests/workspaces")).Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task A_workspace_of_a_release_goes_on_where_it_was_left(string release)
    {
        using var folder = new TempFolder();
        await using (var packed = File.OpenRead(Repository.PathOf($"tests/workspaces/{release}")))
        await using (var archive = new GZipStream(packed, CompressionMode.Decompress))
        {
            await TarFile.ExtractToDirectoryAsync(archive, folder.Root, overwriteFiles: true);
        }

        if (folder.IsOnPostgres)
        {
            PostgresServer.Run(folder.Location, folder.Read("postgres.sql"));
        }

        var outcome = await Shell.RunAsync(folder, $"""
            cd {(folder.IsOnPostgres ? $"postgres; export DB={folder.Location}" : "sqlite")}
            lattice sync
            lattice agents run --until-idle
            lattice query account
            lattice query task
            lattice undo 1
            lattice sync
            cat context/agents/builder/TASKS.md
            lattice search walrus
            lattice agents task list
            lattice agents secret list
            lattice kb import notes
            lattice kb history "$(cat document)"
            lattice graph callers inner
            """);

        string[] expected =
        [
            "a private token", "| t1 | Fix the login timeout | done |", "| t1 | Fix the login timeout | open |",
            "The walrus invoice", "| done | Finished before |", "| done | Left waiting |", "GITHUB_TOKEN",
            "0 new, 0 updated, 1 unchanged", "Second thoughts", "outer (shop.py",
        ];
        Assert.All(expected, text => Assert.Contains(text, outcome.Succeeded().Output));
        Assert.Equal(2, outcome.Output.Split("Added by an entry").Length - 1);
    }
}
