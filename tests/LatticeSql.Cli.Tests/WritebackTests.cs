namespace LatticeSql.Cli.Tests;

public class WritebackTests
{
    private static readonly string[] Agents = ["builder", "tester", "writer"];

    [Fact]
    public async Task Sync_reports_its_entries_and_conflicts()
    {
        using var folder = await SyncedFolderAsync();
        folder.Write($"context/{Sessions.Builder}", Sessions.Create("New") + Sessions.Note("") + "---\ntype: write\n");
        folder.Write("context/agents/tester/AGENT.md", "scribbled");

        var json = (await Tool.RunAsync(folder, "sync", "--json")).Json;

        Assert.Equal("""{"applied":1,"rejected":1,"waiting":1}""", json.GetProperty("entries").GetRawText());
        var conflict = Assert.Single(json.GetProperty("conflicts").EnumerateArray());
        Assert.Equal("scribbled", await File.ReadAllTextAsync(conflict.GetProperty("copy").GetString()!));
        Assert.Contains("Entries: 0 applied, 0 rejected, 1 waiting", (await Tool.RunAsync(folder, "sync")).Lines);
    }

    [Fact]
    public async Task Thousands_of_entries_are_each_stored_once_while_two_syncs_race_and_are_killed()
    {
        using var folder = await SyncedFolderAsync();
        using var stop = new CancellationTokenSource();
        var writers = Agents.Select(agent => Task.Run(() => KeepAppendingAsync(folder, agent, stop.Token))).ToList();

        await Task.WhenAll(KeepKillingAsync(folder, seed: 1), KeepKillingAsync(folder, seed: 2));
        await stop.CancelAsync();
        var written = await Task.WhenAll(writers);
        (await Tool.RunAsync(folder, "sync")).Succeeded();

        for (var i = 0; i < Agents.Length; i++)
        {
            var shown = folder.Read($"context/agents/{Agents[i]}/TASKS.md").Split('\n')
                .Where(line => line.Contains('#'));
            Assert.Equal(Enumerable.Range(0, written[i]).Select(number => $"- {Agents[i]} #{number}"), shown);
        }

        Assert.Equal((long)written.Sum(), folder.Sql("SELECT count(*) FROM task WHERE id > 3"));
        Assert.Equal((long)written.Sum(), folder.Sql("SELECT count(*) FROM _lattice_history"));
        Assert.False(folder.Has("context/.lattice/conflicts"));
    }

    private static async Task<TempFolder> SyncedFolderAsync()
    {
        var folder = new TempFolder();
        folder.Write("lattice.config.yml", $"db: {folder.Location}\n{Sessions.Config}");
        folder.Sql(Sessions.Sql);
        (await Tool.RunAsync(folder, "sync")).Succeeded();
        return folder;
    }

    /// <summary>Writes in pieces that end anywhere, so that syncs meet half-written entries.</summary>
    private static async Task<int> KeepAppendingAsync(TempFolder folder, string agent, CancellationToken stop)
    {
        var (random, count) = (new Random(agent[0]), 0);
        for (; count < 1000 || !stop.IsCancellationRequested; count++)
        {
            var entry = Sessions.Create($"{agent} #{count}");
            var cut = random.Next(entry.Length);
            File.AppendAllText(folder[$"context/agents/{agent}/SESSION.md"], entry[..cut]);

            // At full speed for good, writers could outrun a busy machine's syncs, each of which then takes longer.
            await Task.Delay(stop.IsCancellationRequested ? 0 : count < 1000 ? 2 : 50, CancellationToken.None);
            File.AppendAllText(folder[$"context/agents/{agent}/SESSION.md"], entry[cut..]);
        }

        return count;
    }

    /// <summary>Kills most syncs at some moment of their life, which a whole one shows the length of.</summary>
    private static async Task KeepKillingAsync(TempFolder folder, int seed)
    {
        var random = new Random(seed);
        for (var round = 0; round < 3; round++)
        {
            var life = System.Diagnostics.Stopwatch.StartNew();
            (await Tool.RunAsync(folder, "sync")).Succeeded();
            life.Stop();
            for (var i = 0; i < 4; i++)
            {
                using var sync = Tool.Start(folder, "sync");
                await Task.Delay(life.Elapsed * (0.5 + (random.NextDouble() / 2)));
                Assert.Equal("", sync.Errors);
            }
        }
    }
}
