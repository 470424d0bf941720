using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

internal static class ReportCommand
{
    private static readonly Argument<string> Name =
        new("name") { Description = "Which report, if there are several.", Arity = ArgumentArity.ZeroOrOne };

    private static readonly Option<string> Since = Flags.Text("--since", "age", "Such as 24h, 7d or 2030-01-31.");

    public static Command Create()
    {
        var command = new Command("report", "Show what has happened lately.") { Name, Flags.Config, Flags.Json, Since };
        command.SetAction(async (parsed, cancellationToken) =>
        {
            await using var db = await parsed.OpenAsync(readOnly: true, cancellationToken);
            var definition = Choose(db.Reports, parsed.Positional(Name));
            var since = parsed.GetValue(Since) ?? definition.Since;
            var report = await db.ReportAsync(definition with { Since = since }, cancellationToken);
            Out.Document(parsed.GetValue(Flags.Json) ? $"{AsRow(report)}\n" : report.ToMarkdown());
        });
        return command;
    }

    private static ReportDefinition Choose(IReadOnlyDictionary<string, ReportDefinition> reports, string? name) =>
        reports.Count == 0 ? throw new LatticeException("The config has no reports. Add one under 'reports'.")
        : name is null && reports.Count == 1 ? reports.Values.Single()
        : reports.GetValueOrDefault(name ?? "")
            ?? throw new LatticeException($"Name one of the reports: {string.Join(", ", reports.Keys)}.");

    private static Row AsRow(Report report) => Row.From(new
    {
        since = report.Since,
        isEmpty = report.IsEmpty,
        sections = report.Sections.Select(section => Row.From(new
        {
            name = section.Name,
            count = section.Rows.Count,
            rows = section.Rows,
            formatted = section.Formatted,
            note = section.Note,
        })).ToList(),
    });
}
