// An issue tracker defined in C#: a folder for each service, kept fresh while the program writes.
// Run it with: dotnet run --project samples/Tracker -- FOLDER
using LatticeSql;

var output = args is [var folder] ? folder : "context";
var openIssues = Query.All.Where(new { status = "open" }).OrderBy("severity");

await using var db = await Lattice.FromDatabase(":memory:")
    .Table("service", table => table.Columns("id TEXT PRIMARY KEY, name TEXT NOT NULL, purpose TEXT"))
    .Table("issue", table => table.Columns(
        "id INTEGER PRIMARY KEY",
        "service_id TEXT NOT NULL REFERENCES service",
        "title TEXT NOT NULL",
        "severity INTEGER NOT NULL",
        "status TEXT NOT NULL DEFAULT 'open'"))
    .Context("service", service => service
        .Slug("name", slugify: true)
        .DirectoryRoot("services")
        .Index("SERVICES.md", services => Markdown.List(services, "{{name}}: {{purpose}}"))
        .File("SERVICE.md", Source.Self, Template.Liquid("# {{ row.name }}\n\n{{ row.purpose }}"))
        .File(
            "ISSUES.md",
            Source.HasMany("issue", "service_id", openIssues),
            Template.List with { Heading = "Open issues", FormatRow = "S{{severity}} {{title}}" },
            omitIfEmpty: true)
        .Combined("CONTEXT.md"))
    .OpenAsync();

var issues = db.Table<Issue>("issue");
await db.TransactionAsync(async () =>
{
    var billing = await db.Table("service").InsertAsync(new { name = "Billing API", purpose = "Charges and refunds." });
    await issues.InsertManyAsync(
    [
        new Issue(billing, "Invoices show the wrong year", Severity: 2),
        new Issue(billing, "Refunds are sent twice", Severity: 1),
    ]);
});

await using var watcher = await db.WatchAsync(output, new WatchOptions { Cleanup = new() });
var context = Path.Combine(output, "services", "billing-api", "CONTEXT.md");
Console.WriteLine(await File.ReadAllTextAsync(context));

var worst = (await issues.QueryAsync(openIssues.Take(1)))[0];
await issues.UpdateAsync(worst.Id, new { status = "fixed" });
await watcher.WhenIdleAsync();
Console.WriteLine($"\nAfter fixing \"{worst.Title}\":\n");
Console.WriteLine(await File.ReadAllTextAsync(context));

internal sealed record Issue(string ServiceId, string Title, int Severity, string? Status = null, long Id = 0);
