namespace LatticeSql.Knowledge.Dashboard;

internal static class Links
{
    public const string Documents = "/knowledge";
    public const string Entities = "/entities";

    public static string To(DocumentSummary document, string? show = null) =>
        PageRequest.Link(Documents, ("id", document.Id), ("show", show));

    public static string ToTopic(string topic) => PageRequest.Link(Documents, ("topic", topic));

    public static string ToEntity(string name, int? depth = null) =>
        PageRequest.Link(Entities, ("name", name), ("depth", depth));
}
