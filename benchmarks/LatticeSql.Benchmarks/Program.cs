using System.Globalization;
using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using LatticeSql.Benchmarks;
using LatticeSql.Benchmarks.Fuzzing;
using Perfolizer.Horology;

// dotnet run -c Release --project benchmarks/LatticeSql.Benchmarks [-- --filter "*Reads*"]
// dotnet run -c Release --project benchmarks/LatticeSql.Benchmarks -- recall CONVERSATIONS.json [POSTGRES_URL]
// dotnet run -c Release --project benchmarks/LatticeSql.Benchmarks -- search
// dotnet run -c Release --project benchmarks/LatticeSql.Benchmarks -- knowledge TOOL
// dotnet run -c Release --project benchmarks/LatticeSql.Benchmarks -- graph TOOL FOLDER:FILE:SYMBOL...
// dotnet run -c Release --project benchmarks/LatticeSql.Benchmarks -- agents|channels TOOL DATABASE
// dotnet run -c Release --project benchmarks/LatticeSql.Benchmarks -- soak TOOL MINUTES
if (args is ["recall", var conversations, ..])
{
    await Recall.PrintAsync(conversations, args.ElementAtOrDefault(2));
    return 0;
}

if (args is ["search"])
{
    await SearchSpeed.PrintAsync();
    return 0;
}

if (args is ["knowledge", var tool])
{
    await KnowledgeSpeed.PrintAsync(tool);
    return 0;
}

if (args is ["graph", var lattice, .. var projects])
{
    await GraphSpeed.PrintAsync(lattice, projects);
    return 0;
}

if (args is ["agents", var worker, var database])
{
    await AgentSpeed.PrintAsync(worker, database);
    return 0;
}

if (args is ["channels", var listener, var store])
{
    await ChannelSpeed.PrintAsync(listener, store);
    return 0;
}

if (args is ["soak", var served, var minutes])
{
    await Soak.PrintAsync(served, int.Parse(minutes, CultureInfo.InvariantCulture));
    return 0;
}

if (args is ["fuzz", var parser, var seconds])
{
    return await Targets.RunAsync(parser, TimeSpan.FromSeconds(int.Parse(seconds, CultureInfo.InvariantCulture)));
}

if (args is ["parse", var project])
{
    GraphSpeed.Parse(project);
    return 0;
}

var job = Job.Default
    .WithToolchain(InProcessEmitToolchain.Instance)
    .WithIterationTime(TimeInterval.FromMilliseconds(100))
    .WithWarmupCount(15)
    .WithEvaluateOverhead(false)
    .WithIterationCount(40)
    .WithUnrollFactor(1);
var config = DefaultConfig.Instance
    .AddJob(job)
    .AddDiagnoser(MemoryDiagnoser.Default)
    .AddLogicalGroupRules(BenchmarkLogicalGroupRule.ByCategory)
    .AddColumn(CategoriesColumn.Default, StatisticColumn.Median)
    .WithArtifactsPath(Path.Join(AppContext.BaseDirectory, "results"));

var summaries = BenchmarkSwitcher.FromTypes([typeof(Reads), typeof(Inserts), typeof(TrackingCost), typeof(Entries)])
    .Run(args.Length == 0 ? ["--filter", "*"] : args, config);
return summaries.Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success))
    ? 1
    : 0;
