using System.Diagnostics;
using System.Globalization;
using LatticeSql.Agents.Budgets;
using LatticeSql.Agents.Execution;
using LatticeSql.Agents.Storage;

namespace LatticeSql.Agents.Commands;

/// <summary>
/// Does a task by starting Claude Code or another program. The task goes to its input, never in an argument.
/// </summary>
internal sealed class CliAdapter : IAgentAdapter
{
    /// <summary>What is held against a budget until a run of the program has shown what one costs.</summary>
    private const decimal BlindCents = 500;

    private const int LongestVariable = 30_000;

    private static readonly string[] Inherited = OperatingSystem.IsWindows()
        ? ["PATH", "PATHEXT", "SYSTEMROOT", "COMSPEC", "USERPROFILE", "APPDATA", "LOCALAPPDATA", "TEMP", "TMP"]
        : ["PATH", "HOME", "SHELL", "LANG", "USER", "TERM", "NODE_PATH", "TMPDIR"];

    public async Task<string> RunAsync(RunContext run, CancellationToken cancellationToken)
    {
        var (scope, agent) = (run.Scope, run.Claim.Agent);
        var command = agent.Command ?? new();
        var name = Path.GetFileName(command.Program);
        var (start, secrets) = await PrepareAsync(run, command, cancellationToken);
        var (key, left) = await scope.OpenCallAsync(name, 0, BlindCents, cancellationToken);
        List<Charge>? charges = null;
        try
        {
            var flags = command.IsClaudeCode ? ClaudeFlags(run, command, left) : [];
            flags.Concat(command.Arguments ?? []).ToList().ForEach(start.ArgumentList.Add);
            var input = command.IsClaudeCode ? RunContext.Join(run.Memory, "Your task:", run.Prompt) : run.Prompt;
            var exit = await ChildProcess.RunAsync(
                start, run.Claim.Run.Id, input, scope.Runtime.Db.Options.MessageBytes, cancellationToken);
            var report = CliReport.Read(exit.Output);
            charges = [Total(name, report, scope)];

            var text = Scrub(report.Text, secrets);
            scope.Transcript.Add(TranscriptKind.Answer, name, text);
            var said =
                Stored.Brief(report.IsError || exit.Errors == "" ? text : LastLines(Scrub(exit.Errors, secrets)));
            return exit.Code == 0 && !report.IsError
                ? text
                : throw new ServiceException($"{name} failed with exit code {exit.Code}. {said}".TrimEnd())
                {
                    IsTransient = !report.IsFinal,
                };
        }
        catch (ServiceException unstarted) when (unstarted.Status is 0)
        {
            charges = [];
            throw;
        }
        finally
        {
            await scope.CloseCallAsync(key, charges, cancellationToken);
        }
    }

    private static string LastLines(string text) => string.Join(' ', text.Trim().Split('\n').TakeLast(3));

    private static string Scrub(string text, List<string> secrets) =>
        secrets.OrderByDescending(secret => secret.Length).Aggregate(
            text, (all, secret) => all.Replace(secret, "[secret]"));

    /// <summary>
    /// One charge under the program's name, since a whole run is what the next one has to be held for.
    /// </summary>
    private static Charge Total(string name, CliReport report, RunScope scope)
    {
        var own = scope.Claim.Agent.Model is { } model ? scope.Options.Models.Resolve(model) : name;
        var costs = report.Calls.ConvertAll(call =>
            call.Cents
                ?? scope.Options.Models.PriceOf(null, call.Model == "" ? own : call.Model)?.CentsFor(call.Usage));
        var cents = costs.Count == 0 || costs.Contains(null) ? null : costs.Sum();
        if (cents is null && scope.Options.Limits(scope.Claim.Agent))
        {
            scope.Options.Logger.Warn(
                $"{name} has reported no cost, so no budget counts this run of '{scope.Claim.Agent.Slug}'.");
        }

        var used = report.Calls.ConvertAll(call => call.Usage);
        var usage = new TokenUsage(used.Sum(part => part.Input), used.Sum(part => part.Output))
        {
            CacheRead = used.Sum(part => part.CacheRead),
            CacheWrite = used.Sum(part => part.CacheWrite),
        };
        return new(name, usage, cents);
    }

    private static List<string> ClaudeFlags(RunContext run, AgentCommand command, decimal? centsLeft)
    {
        var (agent, options) = (run.Claim.Agent, run.Scope.Options);
        (string Flag, object? Value)[] valued =
        [
            ("--output-format", "json"),
            ("--max-turns", agent.MaxIterations ?? options.Runs.MaxIterations),
            ("--model", agent.Model is null ? null : options.Models.Resolve(agent.Model)),
            ("--max-budget-usd", centsLeft / 100),
            ("--append-system-prompt", agent.SystemPrompt),
        ];
        return
        [
            "--print",
            .. valued.Where(pair => pair.Value is not null)
                .SelectMany(pair => new[] { pair.Flag, Convert.ToString(pair.Value, CultureInfo.InvariantCulture)! }),
            .. command.SkipPermissions ? ["--dangerously-skip-permissions"] : Array.Empty<string>(),
        ];
    }

    private static async Task<(ProcessStartInfo Start, List<string> Secrets)> PrepareAsync(
        RunContext run, AgentCommand command, CancellationToken cancellationToken)
    {
        var (runtime, agent) = (run.Scope.Runtime, run.Claim.Agent.Slug);
        var home = runtime.Db.Config?.Folder ?? Environment.CurrentDirectory;
        var isPath = Path.GetFileName(command.Program) != command.Program;
        var start = new ProcessStartInfo(isPath ? Path.GetFullPath(command.Program, home) : command.Program)
        {
            WorkingDirectory = Path.GetFullPath(command.Folder ?? ".", home),
        };
        var variables = start.Environment;
        var asked = command.Inherit ?? [];
        foreach (var name in variables.Keys.Except([.. Inherited, .. asked], StringComparer.OrdinalIgnoreCase).ToList())
        {
            variables.Remove(name);
        }

        (variables["LATTICE_AGENT"], variables["LATTICE_TASK"]) = (agent, run.Claim.Task.Id);
        variables["LATTICE_INSTRUCTIONS"] = Markdown.Truncate(run.Instructions, LongestVariable).Replace("\0", "");

        // An inherited value is often a key. A short one is not, and blotting it out would only garble the answer.
        List<string> secrets =
            [.. asked.Select(Environment.GetEnvironmentVariable).OfType<string>().Where(LooksLikeKey)];
        foreach (var name in command.Secrets ?? [])
        {
            secrets.Add(
                variables[name] =
                    await runtime.Secrets.GetAsync(name, agent: agent, cancellationToken: cancellationToken)
                ?? throw new ServiceException($"There is no secret '{name}'. See 'lattice agents secret set'."));
        }

        return (start, secrets);

        static bool LooksLikeKey(string value) => value.Length >= 20 && !Path.IsPathRooted(value);
    }
}
