using static LatticeSql.Config.Sections.TemplateReader;

namespace LatticeSql.Config.Sections;

/// <summary>The options of the three entity templates. Null stands for a template given by name alone.</summary>
internal static class EntityTemplateReader
{
    private static readonly string[] SharedKeys = ["template", "render", "heading", "frontmatter", "header"];
    private static readonly Shape TableKeys = new("entityTable", [.. SharedKeys, "columns", "emptyMessage"]);
    private static readonly Shape ProfileKeys = new("entityProfile", [.. SharedKeys, "fields", "sections"]);
    private static readonly Shape SectionsKeys = new("entitySections", [.. SharedKeys, "perRow", "emptyMessage"]);
    private static readonly Shape PerRowKeys = new("perRow", "heading", "metadata", "body");

    private static readonly Shape SectionKeys =
        new("profileSection", "key", "heading", "render", "template", "columns", "formatItem");

    public static EntityTemplate Table(Setting? setting)
    {
        var options = setting?.As(TableKeys);
        return WithOpening(options, new EntityTable
        {
            Columns = Columns(options?["columns"]),
            EmptyMessage = options?["emptyMessage"]?.Text(),
        });
    }

    public static EntityTemplate Profile(Setting? setting)
    {
        var options = setting?.As(ProfileKeys);
        return WithOpening(options, new EntityProfile
        {
            Fields = Columns(options?["fields"]),
            Sections = options?["sections"]?.Items().ConvertAll(ReadSection) ?? [],
        });
    }

    public static EntityTemplate Sections(Setting? setting)
    {
        var options = setting?.As(SectionsKeys);
        var perRow = options?["perRow"]?.As(PerRowKeys);
        return WithOpening(options, new EntitySections
        {
            RowHeading = Pattern(perRow?["heading"]),
            Metadata = Columns(perRow?["metadata"]) ?? [],
            Body = Pattern(perRow?["body"]),
            EmptyMessage = options?["emptyMessage"]?.Text(),
        });
    }

    private static EntityTemplate WithOpening(Section? options, EntityTemplate template)
    {
        if (options is null)
        {
            return template;
        }

        Find(options);
        return template with
        {
            Heading = Pattern(options["heading"]),
            Frontmatter = options["frontmatter"] is { } frontmatter ? Frontmatter(frontmatter) : null,
            Header = options["header"] switch
            {
                { IsFlag: true } header => header.Flag() ? null : "",
                var header => header?.Text(),
            },
        };
    }

    private static Dictionary<string, object?> Frontmatter(Setting setting)
    {
        Dictionary<string, object?> fields = [];
        foreach (var field in setting.Entries())
        {
            fields[field.Key] = field.Value() switch
            {
                _ when field.Key == "generated_at" => throw field.Error("Lattice writes this field itself. Remove it."),
                string text when new RowText(text) is { Names.Count: > 0 } pattern => pattern,
                var value => value,
            };
        }

        return fields;
    }

    private static ProfileSection ReadSection(Setting setting)
    {
        var section = setting.As(SectionKeys);
        var key = section.Required("key").Name();
        var layout = Find(section)?.OneOf("section layout", "table", "list");
        if (layout == "table" && section["formatItem"] is { } stray)
        {
            throw stray.Error("Only a list has items. Use columns for a table, or make the section a list.");
        }

        return new ProfileSection(key, Pattern(section["heading"]) ?? key)
        {
            Columns = Columns(section["columns"]),
            FormatItem = Pattern(layout == "list" ? section.Required("formatItem") : section["formatItem"]),
        };
    }
}
