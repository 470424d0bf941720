using Microsoft.Extensions.Time.Testing;

namespace LatticeSql.Tests.Reports;

public class ReportTests
{
    private const string Sql = """
        CREATE TABLE event (type TEXT, summary TEXT, timestamp TEXT, at INT, token TEXT, deleted_at TEXT);
        INSERT INTO event VALUES
          ('deploy.api', 'too old', '2030-01-31T08:59:59.000Z', 0, NULL, NULL),
          ('deploy.web', 'as SQLite writes it', '2030-01-31 09:30:00', 1896082200, NULL, NULL),
          ('deploy.api', 'a' || char(10) || '- forged', '2030-01-31T09:40:00.000Z', 1896082800000, NULL, NULL),
          (NULL, NULL, '2030-01-31T04:50:00-05:00', 0, 'secret', NULL),
          ('bug', 'old there', '2030-01-31T09:30:00+02:00', 0, NULL, NULL),
          ('bug', 'deleted', '2030-01-31T09:30:00Z', 0, NULL, 'yes');
        CREATE TABLE task (title TEXT, due TEXT); INSERT INTO task VALUES ('Any time', 'soon');
        """;

    [Theory]
    [InlineData("query: { table: event, groupBy: type }, format: counts", "deploy: 2\nother: 1")]
    [InlineData("query: { table: event, limit: 1 }, format: count_and_list", "Count: 1\n- as SQLite writes it")]
    [InlineData("query: { table: event, timeColumn: at }", "- as SQLite writes it\n- a\n      - forged")]
    [InlineData(
        "query: { table: event, filters: [{ col: type, op: isNull }] }",
        """- {"type":null,"summary":null,"timestamp":"2030-01-31T04:50:00-05:00","at":0,"deleted_at":null}""")]
    [InlineData("query: { table: event }, template: { liquid: '{{ rows.size }} events' }", "3 events")]
    public async Task A_section_shows_the_live_rows_of_its_window(string section, string formatted)
    {
        var report = await ReportAsync(section);

        Assert.Equal(formatted, report.Sections[0].Formatted);
        Assert.Null(report.Sections[0].Note);
    }

    [Theory]
    [InlineData("", "Not windowed: 'task' has no column 'timestamp'", "- Any time\n")]
    [InlineData(", timeColumn: due", "'due' is no ISO 8601 or Unix time: 1", "Nothing to report.\n")]
    public async Task A_table_that_cannot_be_windowed_says_so(string keys, string note, string ending)
    {
        var markdown = (await ReportAsync($"name: Tasks, query: {{ table: task{keys} }}")).ToMarkdown();

        Assert.StartsWith("Since 2030-01-31T09:00:00.000Z\n\n## Tasks\n", markdown);
        Assert.Contains(note, markdown);
        Assert.EndsWith(ending, markdown);
    }

    [Theory]
    [InlineData("query: { table: event, groupBy: token }", "hidden")]
    [InlineData("query: { table: event, timeColumn: timestmp }", "'timestamp'")]
    public async Task A_mistake_is_reported_at_its_line(string section, string cause)
    {
        var error = await Assert.ThrowsAnyAsync<LatticeException>(() => ReportAsync(section));

        Assert.Contains("lattice.config.yml:3", error.Message);
        Assert.Contains(cause, error.Message);
    }

    private static async Task<Report> ReportAsync(string section)
    {
        var clock = new FakeTimeProvider(new DateTimeOffset(2030, 1, 31, 10, 0, 0, TimeSpan.Zero));
        await using var project = await Project.OpenAsync(
            $$"""
            entities: { event: { hidden: [token] } }
            reports: { daily: { since: 1h, sections: [{ {{section}} }] } }
            """,
            Sql,
            builder => builder.Options(options => options with { Clock = clock }));
        return await project.Db.ReportAsync(project.Db.Reports["daily"]);
    }
}
