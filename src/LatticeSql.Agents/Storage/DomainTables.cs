namespace LatticeSql.Agents.Storage;

/// <summary>
/// Tables that many businesses need. They are the application's to write, to open to agents and to extend.
/// </summary>
internal static class DomainTables
{
    public static LatticeBuilder Define(LatticeBuilder builder) => builder
        .Add("org", null, "name TEXT, type TEXT, description TEXT")
        .Add("project", "org", "name TEXT, status TEXT, description TEXT")
        .Add("client", "org", "name TEXT, contact_name TEXT, contact_email TEXT, status TEXT, notes TEXT")
        .Add("invoice", "client", "number TEXT, status TEXT, amount_cents INTEGER, currency TEXT, due_at TEXT")
        .Add("repository", "project", "name TEXT, url TEXT, default_branch TEXT")
        .Add("file", "project", "name TEXT, path TEXT, mime_type TEXT, description TEXT")
        .Add("channel", "org", "name TEXT, platform TEXT, external_id TEXT, instructions TEXT")
        .Add("rule", "project", "title TEXT, rule_text TEXT, priority INTEGER")
        .Add("event", "project", "type TEXT, summary TEXT, details TEXT")
        .Context("project", project => project.DirectoryRoot("projects").Slug("name", slugify: true).File(
            "PROJECT.md",
            Source.Enriched(OfProject("repository"), OfProject("file"), OfProject("rule")),
            new EntityProfile
            {
                Heading = "{{name}}",
                Fields = ["id", "status", "description"],
                Sections =
                [
                    new("repository", "Repositories") { Columns = ["name", "url", "default_branch"] },
                    new("file", "Files") { Columns = ["name", "path", "description"] },
                    new("rule", "Rules") { Columns = ["title", "rule_text", "priority"] },
                ],
            }));

    private static (string, Source) OfProject(string table) =>
        (table, Source.HasMany(table, "project_id", Query.All.Live()));

    private static LatticeBuilder Add(this LatticeBuilder builder, string name, string? parent, string columns) =>
        builder.Table(name, table => parent is null
            ? table.Columns("id TEXT PRIMARY KEY", columns, Tables.Lifetime)
            : table.Columns($"id TEXT PRIMARY KEY, {parent}_id TEXT", columns, Tables.Lifetime)
                .Columns($"UNIQUE ({parent}_id, id)")
                .BelongsTo(parent, parent, $"{parent}_id"));
}
