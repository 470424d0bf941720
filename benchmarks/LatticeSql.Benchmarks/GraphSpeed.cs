using System.Diagnostics;
using LatticeSql.CodeGraph.Parsing;
using LatticeSql.CodeGraph.Project;

namespace LatticeSql.Benchmarks;

/// <summary>Whole runs of the tool on copies of real projects, taking turns with their floors.</summary>
internal static class GraphSpeed
{
    private const int Builds = 3;
    private const int ShortRuns = 9;

    /// <param name="tool">The published tool.</param>
    /// <param name="projects">
    /// Each a folder, a file in it to edit, and a function to ask about, with colons between.
    /// </param>
    public static async Task PrintAsync(string tool, string[] projects)
    {
        Console.WriteLine("| Code graph | Lattice | Compared with | Ratio |\n| --- | --- | --- | --- |");
        foreach (var parts in projects.Select(project => project.Split(':', 3)))
        {
            var copy = Directory.CreateTempSubdirectory("lattice-").FullName;
            var survey = new Survey(new Settings { Folder = Path.GetFullPath(parts[0]) });
            foreach (var path in survey.Sources.Keys.Concat(survey.Support.Select(file => file.Path)))
            {
                Directory.CreateDirectory(Path.GetDirectoryName(Path.Join(copy, path))!);
                File.Copy(Path.Join(parts[0], path), Path.Join(copy, path));
            }

            Console.WriteLine($"| {parts[0]}: {survey.Sources.Count} files, " +
                $"{survey.Sources.Values.Sum(file => file.Size) / 1e6:F1} MB |");
            PrintTimes(tool, copy, parts[1], parts[2]);
            await PrintTokensAsync(copy, parts[2]);
            Directory.Delete(copy, recursive: true);
        }
    }

    /// <summary>The floor of a build: reads and parses on all cores, and looks at no tree.</summary>
    public static void Parse(string project)
    {
        using var parsers = new Parsers();
        var files = new Survey(new Settings { Folder = project }).Sources.Values.OrderByDescending(file => file.Size)
            .Where(file => LanguageKind.Of(file.Path) != LanguageKind.CSharp).Select(file => file.Path);
        Parallel.ForEach(
            System.Collections.Concurrent.Partitioner.Create(
                files, System.Collections.Concurrent.EnumerablePartitionerOptions.NoBuffering),
            new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
            path => parsers.Parse(
                path[^2..] == "py" ? "python" : "typescript",
                File.ReadAllText(Path.Join(project, path)),
                copies: false));
    }

    private static void PrintTimes(string tool, string project, string edited, string symbol)
    {
        File.WriteAllText(
            Path.Join(project, "lattice.config.yml"), "db: app.db\nentities: { t: { fields: { id: text } } }");
        Run(project, tool, "render");
        var (build, floor) = Medians(
            Builds,
            () => Run(project, tool, "graph", "build"),
            () => Run(project, Environment.ProcessPath!, "parse", project));
        Race.Print("Build; bare parsing, which leaves C# out", build, floor);
        Console.WriteLine($"| Peak memory | {Run(project, tool, "graph", "build").Peak / 1e6:F0} MB |");

        var (file, edits) = (Path.Join(project, edited), 0);
        var (update, _) = Medians(ShortRuns, Update, () => default);
        Race.Print("Update; build", update, build);

        foreach (var query in new[] { "context", "flow", "impact" })
        {
            var (ours, rows) = Medians(
                ShortRuns, () => Run(project, tool, "graph", query, symbol), () => Run(project, tool, "query", "t"));
            Race.Print($"{query}; lattice query", ours, rows);
        }

        (double, long) Update()
        {
            // A new function, which also changes what the file declares.
            var text = File.ReadAllText(file);
            File.WriteAllText(file, Path.GetExtension(file) switch
            {
                ".py" => $"{text}\ndef added{++edits}(): pass\n",
                ".cs" => text.Insert(text.LastIndexOf('}'), $"static void Added{++edits}() {{ }}\n"),
                _ => $"{text}\nexport function added{++edits}() {{}}\n",
            });
            return Run(project, tool, "graph", "update");
        }
    }

    private static async Task PrintTokensAsync(string project, string symbol)
    {
        const int UsualLimit = 50;
        await using var index = await CodeIndex.OpenAsync(project);
        var (flow, context) = (await index.FlowAsync(symbol), await index.ContextAsync(symbol));
        var around = context.Callers.Links.Take(UsualLimit).Concat(context.Callees.Links.Take(UsualLimit));
        Print("flow", flow, flow.Steps.Take(UsualLimit).Select(step => step.Link.Symbol));
        Print("context", context, around.Select(link => link.Symbol).Append(context.Symbol));

        void Print(string name, CodeAnswer answer, IEnumerable<CodeSymbol> shown)
        {
            var inFiles = shown.Select(each => each.File).Distinct()
                .Sum(file => index.Db.CountTokens(File.ReadAllText(Path.Join(project, file))));
            Console.WriteLine(
                $"| Tokens of {name}; of its files | {index.Db.CountTokens(answer.ToText(UsualLimit))} | {inFiles} |");
        }
    }

    private static (double, double) Medians(int runs, Func<(double Time, long)> one, Func<(double Time, long)> other)
    {
        var times = Enumerable.Range(0, runs).Select(_ => (One: one().Time, Other: other().Time)).ToList();
        return (Median(times.Select(pair => pair.One)), Median(times.Select(pair => pair.Other)));

        double Median(IEnumerable<double> all) => all.Order().ElementAt(runs / 2);
    }

    private static (double Time, long Peak) Run(string folder, string program, params string[] arguments)
    {
        var (clock, peak) = (Stopwatch.StartNew(), 0L);
        using var process = Process.Start(new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        var reading = Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        while (!process.WaitForExit(100))
        {
            process.Refresh();
            peak = Math.Max(peak, PeakOf(process));
        }

        return process.ExitCode == 0
            ? (clock.Elapsed.TotalMilliseconds, peak)
            : throw new InvalidOperationException(string.Concat(reading.Result));
    }

    private static long PeakOf(Process process)
    {
        try
        {
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            // It has just ended.
            return 0;
        }
    }
}
