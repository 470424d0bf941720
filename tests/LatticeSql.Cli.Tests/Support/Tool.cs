using System.Diagnostics;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace LatticeSql.Cli.Tests.Support;

/// <summary>What a process that has ended left.</summary>
internal sealed record Outcome(int ExitCode, string Output, string Errors)
{
    public JsonElement Json => JsonDocument.Parse(Succeeded().Output).RootElement;

    public string[] Lines => Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public Outcome Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}: {Errors}");
        return this;
    }

    /// <summary>Asserts the one way in which every command fails: exit code 1, and one line that says why.</summary>
    public void FailedWith(string cause)
    {
        Assert.Equal(1, ExitCode);
        var error = Assert.Single(Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries));
        Assert.StartsWith("Error: ", error);
        Assert.Contains(cause, error);
    }
}

/// <summary>
/// A real process of the tool: the published one if LATTICE_TOOL names it, and else the one just built.
/// </summary>
internal sealed class Tool : IDisposable
{
    private readonly Process _process;
    private readonly StringBuilder _output = new();
    private readonly StringBuilder _errors = new();

    private Tool(string program, string folder, string[] arguments)
    {
        _process = Process.Start(new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        })!;
        _process.OutputDataReceived += (_, line) => Append(_output, line.Data);
        _process.ErrorDataReceived += (_, line) => Append(_errors, line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public static string Path { get; } = Environment.GetEnvironmentVariable("LATTICE_TOOL") ?? Beside("lattice");

    public StreamWriter Input => _process.StandardInput;

    public string Output => Read(_output);

    public string Errors => Read(_errors);

    public static string Beside(string program) => System.IO.Path.Combine(AppContext.BaseDirectory, program);

    // A shell makes its background jobs ignore SIGINT, and the tool would inherit that from the test run.
    public static Tool Start(string program, TempFolder folder, params string[] arguments) => OperatingSystem.IsLinux()
        ? new("env", folder.Root, ["--default-signal=INT,HUP", program, .. arguments])
        : new(program, folder.Root, arguments);

    public static Tool Start(TempFolder folder, params string[] arguments) => Start(Path, folder, arguments);

    public static Task<Outcome> RunAsync(TempFolder folder, params string[] arguments) =>
        RunAsync(Path, folder, arguments);

    public static async Task<Outcome> RunAsync(string program, TempFolder folder, params string[] arguments)
    {
        using var tool = new Tool(program, folder.Root, arguments);
        tool.Input.Close();
        return await tool.EndAsync();
    }

    /// <summary>A folder with the config and database of <see cref="Team"/>.</summary>
    public static TempFolder TeamFolder(string moreConfig = "")
    {
        var folder = new TempFolder();
        folder.Write("lattice.config.yml", $"db: {folder.Location}\n{Team.Config}{moreConfig}");
        folder.Sql(Team.Sql);
        return folder;
    }

    /// <summary>A folder with the config of <c>samples/team</c>.</summary>
    public static TempFolder SampleFolder()
    {
        var folder = new TempFolder();
        File.Copy(Repository.PathOf("samples/team/lattice.config.yml"), folder["lattice.config.yml"]);
        return folder;
    }

    /// <summary>Waits until a server has said where it is.</summary>
    public async Task<Uri> AddressAsync(string label = "Dashboard")
    {
        var pattern = new Regex($@"{label}: (http://\S+)");
        await Team.UntilAsync(() => pattern.IsMatch(Errors + Output));
        return new Uri(pattern.Match(Errors + Output).Groups[1].Value);
    }

    public async Task<Outcome> EndAsync()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        await _process.WaitForExitAsync(patience.Token);
        return new Outcome(_process.ExitCode, Output, Errors);
    }

    public void Signal(string signal)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -s {signal} {_process.Id}"]);
        kill.WaitForExit();
    }

    public Task<Outcome> SignalAsync(string signal)
    {
        Signal(signal);
        return EndAsync();
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: false);
        _process.WaitForExit();
        _process.Dispose();
    }

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
        {
            text.Append(line is null ? "" : line + "\n");
        }
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}
