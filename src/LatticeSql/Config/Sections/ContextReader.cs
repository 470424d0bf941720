using LatticeSql.Rendering;
using LatticeSql.Rendering.Sources;

namespace LatticeSql.Config.Sections;

/// <summary>One table under <c>entityContexts</c>.</summary>
internal static class ContextReader
{
    private static readonly Shape Keys = new(
        "context",
        "slug", "slugify", "directoryRoot", "protectedFiles", "index", "files", "combined", "sourceDefaults",
        "protected", "encrypted", "attachFileColumn");

    private static readonly Shape FileKeys = new(
        "file", "source", "template", "render", "budget", "omitIfEmpty", "maxRows", "decrypt", "editable");

    private static readonly Shape CombinedKeys = new("combined", "outputFile", "exclude");

    public static ContextDefinition Read(Setting setting)
    {
        var context = setting.As(Keys);
        var files = context["files"]?.NamedEntries().ConvertAll(File) ?? [];
        return new ContextDefinition(setting.Key)
        {
            Slug = context["slug"] is { } slug ? Slug(slug) : null,
            Slugify = context["slugify"]?.Flag() ?? false,
            DirectoryRoot = context["directoryRoot"]?.Text(),
            ProtectedFiles = context["protectedFiles"]?.Names() ?? [],
            Index = context["index"] is { } index ? ListingReader.ReadIndex(index) : null,
            Files = files,
            Combined = context["combined"] is { } combined ? Combined(combined, files) : null,
            SourceDefaults = context["sourceDefaults"] is { } query ? QueryReader.ReadDefaults(query) : Query.All,
            Protected = context["protected"]?.Flag() ?? false,
            Encrypted = EncryptedReader.Read(context["encrypted"]),
            AttachFileColumn = context["attachFileColumn"]?.Name(),
            Origin = setting.Origin,
        };
    }

    private static RowText Slug(Setting setting)
    {
        var slug = new RowText(setting.Name());
        if (slug.Names.Count == 0)
        {
            setting.Warn("This names no column, so every row gets the same slug. Write a column as \"{{name}}\".");
        }

        return slug;
    }

    private static FileDefinition File(Setting setting)
    {
        var file = setting.As(FileKeys);
        var source = SourceReader.Read(file.Required("source"));
        var fallback = setting.Key.EndsWith(".json", StringComparison.OrdinalIgnoreCase) ? "default-json"
            : source is SelfSource ? "default-detail"
            : "default-list";
        return new FileDefinition(setting.Key, source, TemplateReader.Read(file, fallback))
        {
            Editable = file["editable"]?.Names() ?? [],
            Budget = file["budget"]?.Number(least: 1),
            OmitIfEmpty = file["omitIfEmpty"]?.Flag() ?? false,
            MaxRows = file["maxRows"]?.Number(least: 1),
            Decrypt = file["decrypt"]?.Flag() ?? false,
            Origin = setting.Origin,
        };
    }

    private static CombinedDefinition Combined(Setting setting, List<FileDefinition> files)
    {
        var combined = setting.As(CombinedKeys);
        var declared = files.Select(file => file.Name).ToHashSet();
        var exclude = combined["exclude"]?.OneOrMore() ?? [];
        if (exclude.Find(item => !declared.Contains(item.Name())) is { } stray)
        {
            stray.Warn($"{stray.Shown} is not one of the context's files. {stray.Suggest(declared)}");
        }

        return new CombinedDefinition(combined.Required("outputFile").Name(), exclude.ConvertAll(item => item.Name()));
    }
}
