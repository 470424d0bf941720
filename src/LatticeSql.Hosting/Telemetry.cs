using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace LatticeSql.Hosting;

/// <summary>The traces and metrics. No tag holds a row's values or a tool's arguments.</summary>
internal static class Telemetry
{
    private static readonly ActivitySource Source = new(LatticeServices.TelemetryName);
    private static readonly Meter Meter = new(LatticeServices.TelemetryName);

    private static readonly InstrumentAdvice<double> Seconds =
        new() { HistogramBucketBoundaries = [0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 10, 60] };

    private static readonly Histogram<double> Passes =
        Meter.CreateHistogram("lattice.pass.duration", "s", "Passes over an output folder.", advice: Seconds);

    private static readonly Histogram<double> Calls =
        Meter.CreateHistogram("lattice.tool.duration", "s", "Calls of tools.", advice: Seconds);

    private static readonly Counter<long> Files = Meter.CreateCounter<long>("lattice.files.written", "{file}");
    private static readonly Counter<long> Entries = Meter.CreateCounter<long>("lattice.entries", "{entry}");
    private static readonly Counter<long> Conflicts = Meter.CreateCounter<long>("lattice.conflicts", "{file}");

    public static Counter<long> Errors { get; } = Meter.CreateCounter<long>("lattice.errors", "{error}");

    public static void Record(RenderResult pass)
    {
        using var activity = Source.StartActivity(
            ActivityKind.Internal, startTime: DateTimeOffset.UtcNow - pass.Duration, name: "lattice.pass");
        activity?.SetTag("lattice.files.written", pass.FilesWritten.Count);
        Passes.Record(pass.Duration.TotalSeconds);
        Files.Add(pass.FilesWritten.Count);
        Entries.Add(pass.Entries.Applied, Outcome("applied"));
        Entries.Add(pass.Entries.Rejected, Outcome("rejected"));
        Conflicts.Add(pass.Conflicts.Count);
    }

    public static Activity? StartCall(string tool) =>
        Source.StartActivity("lattice.tool")?.SetTag("lattice.tool", tool);

    public static void EndCall(Activity? activity, string tool, long start, bool isRefused)
    {
        activity?.SetStatus(isRefused ? ActivityStatusCode.Error : ActivityStatusCode.Ok);
        Calls.Record(
            Stopwatch.GetElapsedTime(start).TotalSeconds,
            new("lattice.tool", tool),
            Outcome(isRefused ? "refused" : "answered"));
    }

    private static KeyValuePair<string, object?> Outcome(string outcome) => new("lattice.outcome", outcome);
}
