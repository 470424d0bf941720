using LatticeSql.Rendering.Templates;

namespace LatticeSql.Config.Sections;

/// <summary>A template: a name, or a map with a name and its options, or Liquid.</summary>
internal static class TemplateReader
{
    public static readonly string[] Names =
    [
        "default-list", "default-table", "default-detail", "default-json", "entity-table", "entity-profile",
        "entity-sections",
    ];

    private static readonly Shape DefaultKeys =
        new("defaultTemplate", "template", "render", "formatRow", "heading", "columns");

    private static readonly Shape LiquidKeys = new("liquidTemplate", "liquid", "liquidFile");
    private static readonly Shape ColumnKeys = new("column", "key", "header", "label");

    /// <summary>The setting that holds a section's template, under either of its two keys.</summary>
    public static Setting? Find(Section owner) => owner.Either("render", "template");

    /// <param name="owner">The entity, index or file that has the template.</param>
    /// <param name="fallback">The template's name if none is given.</param>
    public static Template Read(Section owner, string fallback) => Find(owner) switch
    {
        null => Named(fallback, options: null),
        { IsMap: true } map => ReadMap(map, fallback),
        var name => Named(name.OneOf("template", Names), options: null),
    };

    public static RowText? Pattern(Setting? setting) => setting is null ? null : new RowText(setting.Text());

    public static List<Column>? Columns(Setting? setting) => setting?.OneOrMore().ConvertAll(ReadColumn);

    private static Template ReadMap(Setting map, string fallback)
    {
        var entries = map.Entries();
        if (entries.Exists(entry => LiquidKeys.Keys.Contains(entry.Key)))
        {
            var liquid = map.As(LiquidKeys);
            var source = liquid.Either("liquid", "liquidFile") ?? liquid.Required(entries[0].Key);
            return Template.Liquid(source.Key == "liquid" ? source.Text() : map.Document.Include(source));
        }

        var name = entries.Find(entry => entry is { Key: "template" or "render", IsNull: false });
        if (name is null)
        {
            // With no name to go by, a stray key is as likely a misspelt 'liquid' as anything else.
            map.As(new Shape("template", [.. DefaultKeys.Keys, .. LiquidKeys.Keys]));
        }

        return Named(name?.OneOf("template", Names) ?? fallback, map);
    }

    private static Template Named(string name, Setting? options) => name switch
    {
        "default-list" => Default(Template.List, options),
        "default-table" => Default(Template.Table, options),
        "default-detail" => Default(Template.Detail, options),
        "default-json" => Default(Template.Json, options),
        "entity-table" => EntityTemplateReader.Table(options),
        "entity-profile" => EntityTemplateReader.Profile(options),
        _ => EntityTemplateReader.Sections(options),
    };

    private static DefaultTemplate Default(DefaultTemplate template, Setting? setting)
    {
        if (setting?.As(DefaultKeys) is not { } options)
        {
            return template;
        }

        Find(options);
        if (template.Layout is Layout.Table or Layout.Json)
        {
            options["formatRow"]?.Warn("Tables and JSON ignore this. Use columns to choose what they show.");
        }

        return template with
        {
            FormatRow = Pattern(options["formatRow"]),
            Heading = Pattern(options["heading"]),
            Columns = Columns(options["columns"]),
        };
    }

    private static Column ReadColumn(Setting setting)
    {
        if (!setting.IsMap)
        {
            return new Column(setting.Name());
        }

        var column = setting.As(ColumnKeys);
        return new Column(column.Required("key").Name(), column.Either("header", "label")?.Text());
    }
}
