using System.Runtime.Versioning;

namespace LatticeSql.Tests.Agents;

/// <summary>The <c>cli</c> adapter, with real processes.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class CommandTests
{
    private const string Result = """
        {"type":"result","subtype":"success","is_error":false,"result":"Fixed.","total_cost_usd":0.0123,
         "usage":{"input_tokens":1,"output_tokens":1},
         "modelUsage":{"big":{"inputTokens":10,"outputTokens":20,"cacheReadInputTokens":30,"costUSD":0.012},
                       "small":{"inputTokens":5,"outputTokens":1,"cacheCreationInputTokens":7,"costUSD":0.0003}}}
        """;

    [Fact]
    public async Task The_task_is_input_and_few_variables_are_inherited()
    {
        const string Title = "--help; $(touch owned) `id` ${HOME} {{x}}";
        await using var crew =
            await OpenAsync("run", "cat; echo; echo \"$# $1 $TOKEN\"; env", "args: ['a b'], secrets: TOKEN");
        await crew.Runtime.Secrets.SetAsync(new("TOKEN"), "hunter2");

        var lines = (await crew.DoAsync(Title)).Result!.Split('\n');

        Assert.Equal([Title, "1 a b [secret]"], lines[..2]);
        Assert.Contains("LATTICE_AGENT=ann", lines);
        var foreign = Environment.GetEnvironmentVariables().Keys.Cast<string>()
            .Except(["PATH", "HOME", "SHELL", "LANG", "USER", "TERM", "NODE_PATH", "TMPDIR",
                "PWD", "OLDPWD", "SHLVL", "_"]);
        Assert.Empty(lines.Select(line => line.Split('=')[0]).Intersect(foreign));
        Assert.False(crew.Project.Folder.Has("owned"));
    }

    [Fact]
    public async Task Claude_code_gets_its_flags_and_its_usage_is_read()
    {
        await using var crew = await OpenAsync(
            "claude",
            $"echo \"$*\" >flags; cat >input; echo '{Result}'",
            "model: claude-haiku-4-5, budgetMonthlyCents: 250");

        var task = await crew.DoAsync("Fix it");

        Assert.Equal("Fixed.", task.Result);
        Assert.Equal(
            "--print --output-format json --max-turns 20 --model claude-haiku-4-5 --max-budget-usd 2.5\n",
            crew.Project.Folder.Read("flags"));
        Assert.Matches("(?s)^Your memory follows.*Fix it$", crew.Project.Folder.Read("input"));
        var run = Assert.Single(await crew.Runtime.Runs.ListAsync(task.Id));
        Assert.Equal((1.23m, new TokenUsage(15, 21) { CacheRead = 30, CacheWrite = 7 }), (run.CostCents, run.Usage));
    }

    [Theory]
    [InlineData("echo oops >&2; exit 3", "exit code 3. oops")]
    [InlineData("""echo '{"type":"result","subtype":"success","is_error":true,"result":"Overloaded"}'""", "Overloaded")]
    [InlineData("""echo '[{},{"type":"result","subtype":"error_max_turns","errors":["Long"]}]'""", "Long")]
    [InlineData("yes", "limits.messageBytes")]
    public async Task A_failure_fails_the_run_with_its_cause(string script, string cause)
    {
        await using var crew = await OpenAsync("run", script);

        var task = await crew.DoAsync("work");

        Assert.Equal(TaskState.Failed, task.Status);
        Assert.Contains(cause, task.Error);
    }

    [Fact]
    public async Task A_program_that_is_missing_is_not_retried()
    {
        await using var crew = await Crew.OpenAsync("agents: [{ slug: ann, command: no-such-program }]");

        Assert.StartsWith("Cannot start no-such-program", (await crew.DoAsync("work", retries: 3)).Error);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_cancel_or_a_timeout_ends_the_whole_tree(bool cancels)
    {
        const string Script = "(setsid sleep 300 & echo $! >orphan); sleep 300 & echo $! >child; touch ready; wait";
        await using var crew = await OpenAsync("run", Script, "timeoutSeconds: 5");
        var work = crew.DoAsync("work");
        await Team.UntilAsync(() => crew.Project.Folder.Has("ready"));

        crew.Clock.Advance(TimeSpan.FromSeconds(cancels ? 0 : 5));
        await (cancels ? crew.Tasks.CancelAsync((await crew.Tasks.ListAsync())[0].Id) : Task.CompletedTask);

        Assert.Equal(cancels ? TaskState.Cancelled : TaskState.Failed, (await work).Status);
        await Team.UntilAsync(() => !IsAlive("orphan") && !IsAlive("child"));

        bool IsAlive(string file) => Record.Exception(
            () => Assert.DoesNotContain(
                ") Z", File.ReadAllText($"/proc/{crew.Project.Folder.Read(file).Trim()}/stat"))) is null;
    }

    private static async Task<Crew> OpenAsync(string program, string script, string more = "name: Ann")
    {
        var crew = await Crew.OpenAsync(
            $"security: {{ encryptionKey: k }}\nagents: [{{ slug: ann, command: ./{program}, {more} }}]");

        // A file that this process had open for writing may still be open in a fork of another test's, and not start.
        crew.Project.Folder.Write("script", $"#!/bin/sh\n{script}\n");
        using var install =
            System.Diagnostics.Process.Start("install", [crew.Project.Folder["script"], crew.Project.Folder[program]]);
        await install.WaitForExitAsync();
        return crew;
    }
}
