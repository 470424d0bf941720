using LatticeSql.Rendering;

namespace LatticeSql.Config.Sections;

/// <summary>A file that lists a whole table: an entity's own file, or a context's <c>index</c>.</summary>
internal static class ListingReader
{
    private static readonly Shape IndexKeys = new("index", "outputFile", "render", "template", "maxRows", "decrypt");

    public static ListingDefinition ReadIndex(Setting setting)
    {
        var index = setting.As(IndexKeys);
        return Read(index, index.Required("outputFile").Name(), setting.Origin);
    }

    public static ListingDefinition Read(Section owner, string outputFile, Origin origin) =>
        new(outputFile, TemplateReader.Read(owner, fallback: "default-list"))
        {
            MaxRows = owner["maxRows"]?.Number(least: 1),
            Decrypt = owner["decrypt"]?.Flag() ?? false,
            Origin = origin,
        };
}
