namespace LatticeSql.Cli.Tests;

public sealed class AgentsCommandTests
{
    [Fact]
    public async Task The_references_config_loads_as_it_is()
    {
        using var folder = new TempFolder();
        var reference = await File.ReadAllTextAsync(Repository.Shared("reference/botinabox.txt"));
        folder.Write("botinabox.config.yml", reference.Split("# botinabox.config.yml")[1].Split("All config")[0]);

        (await Shell.RunAsync(folder, "lattice agents list")).FailedWith(
            "botinabox.config.yml:9: The environment variable SLACK_BOT_TOKEN");
        var listed = await Shell.RunAsync(
            folder,
            "SLACK_BOT_TOKEN=xoxb-1 SLACK_APP_TOKEN=xapp-1 ANTHROPIC_API_KEY=k lattice agents schedule list --json");

        Assert.Equal("daily-report", listed.Json[0].GetProperty("slug").GetString());
        Assert.True(folder.Has("data/bot.db"));
    }

    [Fact]
    public async Task The_sample_takes_a_spreadsheet_and_a_webhook_to_a_finding_on_the_dashboard()
    {
        using var folder = new TempFolder();

        var outcome = await Tool.RunAsync(
            "env", folder, $"LATTICE_TOOL={Tool.Path}", $"TMPDIR={folder.Root}", Repository.PathOf(
                "samples/orders/run"));

        Assert.Contains("The dashboard shows: Acme has 2 late orders", outcome.Succeeded().Output);
    }

    [Fact]
    public async Task The_sample_runs_its_three_steps()
    {
        using var folder = new TempFolder();

        var outcome =
            (await Tool.RunAsync("env", folder, $"LATTICE_TOOL={Tool.Path}", Repository.PathOf("samples/workflow/run")))
                .Succeeded();

        Assert.Equal(3, outcome.Lines.Count(line => line.Contains("| done |")));
        Assert.Contains("Status:       done", outcome.Output);
    }

    [Fact]
    public async Task A_task_goes_from_the_command_line_to_a_model_and_into_the_files()
    {
        await using var fake = new FakeModels(asked => new Reply($"Answer to {asked.Prompt}"));
        using var folder = new TempFolder();
        folder.Write("lattice.config.yml", $$"""
            {{fake.Providers}}
            security: { encryptionKey: passphrase }
            agents: [{ slug: ann, model: claude-haiku-4-5, budgetMonthlyCents: 0.1 }]
            """);

        var outcome = (await Shell.RunAsync(folder, """
            id=$(lattice agents task add --agent ann --title '--one {{x}}')
            lattice agents task add --title two >/dev/null
            lattice agents task cancel "$(lattice agents task add --title three)"
            echo hunter2 | lattice agents secret set TOKEN --rotation-days 30
            lattice agents run --until-idle
            lattice agents task show "${id:0:8}" --transcript
            lattice agents spend
            lattice agents secret list
            lattice agents log
            lattice reconcile
            """)).Succeeded();

        var tasks = (await Tool.RunAsync(folder, "agents", "task", "list", "--json")).Json.EnumerateArray();
        Assert.Equal(
            ["done Answer to --one {{x}}", "todo ", "cancelled "],
            tasks.Select(task => $"{task.GetProperty("status")} {task.GetProperty("result")}"));
        Assert.Contains(
            "Tasks are waiting. The monthly budget is used up. 'ann' has spent $0.0015 of $0.001.", outcome.Errors);
        Assert.Contains("| TOKEN | production | 1 |", outcome.Output);
        Assert.Contains("Answer to", folder.Read("context/agents/ann/FINISHED.md"));
        var everything = string.Concat(folder.Tree("data").Values) + outcome.Output + outcome.Errors;
        Assert.All([FakeModels.Key, "hunter2"], secret => Assert.DoesNotContain(secret, everything));
    }

    [Fact]
    public async Task A_worker_takes_a_changed_config_over_and_the_tools_of_mcp_reach_its_queue()
    {
        using var folder = Tool.SampleFolder();
        var sample = folder.Read("lattice.config.yml");
        folder.Write("lattice.config.yml", sample + "agents: [{ slug: builder, command: [echo, old] }]");
        using var worker = Tool.Start(folder, "agents", "run");
        using var server = await StdioClient.StartAsync(folder, "--no-web");
        await Team.UntilAsync(() => worker.Errors.Contains("Waiting for tasks"));

        folder.Write("lattice.config.yml", sample + "agents: [{ slug: builder, command: [echo, new] }]");
        await Team.UntilAsync(
            () => folder.Sql("SELECT count(*) FROM bot_agent WHERE definition_json LIKE '%new%'", "team.db") is 1L);
        var id = (await server.CallAsync("task_add", new { agent = "builder", title = "Say it" })).Split('"')[3];

        await Team.UntilAsync(
            async () => (await server.CallAsync("task_get", new { id })).Contains("\"result\":\"new\""));
        Assert.Contains("\"status\":\"done\"", await server.CallAsync("task_list", new { status = "done" }));
        (await worker.SignalAsync("TERM")).Succeeded();
    }
}
