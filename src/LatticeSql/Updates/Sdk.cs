using System.Diagnostics;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using LatticeSql.Processes;

namespace LatticeSql.Updates;

/// <summary>Runs the programs that an update needs.</summary>
internal static partial class Sdk
{
    private const int LongestComplaint = 400;

    /// <summary>Runs a command of <c>dotnet</c>, and returns what it has printed.</summary>
    public static async Task<string> RunAsync(string[] arguments, CancellationToken cancellationToken)
    {
        var (succeeded, output) = await TryRunAsync("dotnet", arguments, cancellationToken);
        return succeeded ? output : throw Failure(output);
    }

    public static async Task<JsonElement> AskAsync(string[] arguments, CancellationToken cancellationToken)
    {
        var (succeeded, output) = await TryRunAsync("dotnet", [.. arguments, "--format", "json"], cancellationToken);
        var (start, end) = (output.IndexOf('{'), output.LastIndexOf('}') + 1);
        try
        {
            var answer = JsonElement.Parse(output.AsSpan(Math.Max(start, 0)..end));
            var problems = string.Join(' ', Items(answer, "problems").Select(problem => problem.GetProperty("text")));
            return succeeded ? answer : throw Failure(problems == "" ? output : problems);
        }
        catch (Exception error) when (error is JsonException or ArgumentOutOfRangeException)
        {
            throw Failure(output);
        }
    }

    public static List<JsonElement> Items(JsonElement owner, string name) =>
        owner.TryGetProperty(name, out var list) ? [.. list.EnumerateArray()] : [];

    /// <summary>A feed's address, which the SDK repeats, may hold a password.</summary>
    public static LatticeException Failure(string output) => new(
        "Nothing was updated. " +
        Markdown.Truncate(Password().Replace(output, "://").Trim().ReplaceLineEndings(" "), LongestComplaint, "…"));

    public static async Task<(bool Succeeded, string Output)> TryRunAsync(
        string program, string[] arguments, CancellationToken cancellationToken)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            Environment =
            {
                ["DOTNET_NOLOGO"] = "1",
                ["DOTNET_CLI_TELEMETRY_OPTOUT"] = "1",
                ["DOTNET_CLI_WORKLOAD_UPDATE_NOTIFY_DISABLE"] = "1",
                ["MSBUILDDISABLENODEREUSE"] = "1",
            },
        };
        return await Subprocess.RunAsync(start, cancellationToken) is { } ended
            ? (ended.Succeeded, Encoding.UTF8.GetString(ended.Output) + ended.Complaint)
            : (false, $"'{program}' cannot be started. An update needs the .NET SDK on the PATH.");
    }

    [GeneratedRegex(@"://[^/\s]*@")]
    private static partial Regex Password();
}
