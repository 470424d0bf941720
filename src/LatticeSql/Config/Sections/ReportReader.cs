using LatticeSql.Reports;

namespace LatticeSql.Config.Sections;

/// <summary>One report under <c>reports</c>.</summary>
internal static class ReportReader
{
    private static readonly Shape Keys = new("report", "since", "sections", "emptyMessage");

    private static readonly Shape SectionKeys =
        new("reportSection", "name", "query", "format", "render", "template");

    private static readonly Shape QueryKeys =
        new("reportQuery", ["table", "timeColumn", "groupBy", .. QueryReader.Keys.Keys]);

    public static ReportDefinition Read(Setting setting)
    {
        var report = setting.As(Keys);
        if (report["since"] is { } since && Window.Start(since.Name(), DateTimeOffset.UnixEpoch) is null)
        {
            throw since.Error(Window.Rule);
        }

        var sections = report.Required("sections").Items().ConvertAll(ReadSection);
        var definition = new ReportDefinition(report["since"]?.Name() ?? "24h", sections);
        return definition with { EmptyMessage = report["emptyMessage"]?.Text() ?? definition.EmptyMessage };
    }

    private static ReportSection ReadSection(Setting setting)
    {
        var section = setting.As(SectionKeys);
        var query = section.Required("query").As(QueryKeys);
        var table = query.Required("table").Name();
        var format = section["format"]?.OneOf("format", "list", "count_and_list", "counts", "custom")
            ?? (TemplateReader.Find(section) is not null ? "custom" : query["groupBy"] is null ? "list" : "counts");
        if (format != "custom" && TemplateReader.Find(section) is { } unused)
        {
            throw unused.Error("A template is the format 'custom'. Remove one of the two.");
        }

        return new ReportSection(section["name"]?.Name() ?? table, table)
        {
            Query = QueryReader.Read(query),
            TimeColumn = query["timeColumn"]?.Name(),
            GroupBy = (format == "counts" ? query.Required("groupBy") : query["groupBy"])?.Name(),
            Format = format switch
            {
                "count_and_list" => ReportFormat.CountAndList,
                "counts" => ReportFormat.Counts,
                _ => ReportFormat.List,
            },
            Custom = format == "custom" ? TemplateReader.Read(section, fallback: "default-list") : null,
            Origin = setting.Origin,
        };
    }
}
