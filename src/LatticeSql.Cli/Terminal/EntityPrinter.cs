namespace LatticeSql.Cli.Terminal;

/// <summary>The knowledge base's graph, for people.</summary>
internal static class EntityPrinter
{
    public static string Describe(NamedEntity entity) =>
        entity.Name + (entity.Type is null ? "" : $" ({entity.Type})") +
        (entity.Description is null ? "" : $": {entity.Description}");

    public static void Print(IReadOnlyList<GraphNode> nodes)
    {
        PrintLines(nodes.Select(node => $"{node.Documents,5}  {Describe(node.Entity)}"));
        if (nodes.Count == 0)
        {
            Out.Message("No entities.");
        }
    }

    public static void Print(Neighbourhood around)
    {
        PrintLines([Describe(around.Middle.Entity)]);
        PrintSection("Documents", around.Documents.Select(document => $"{document.Id}  {document.Title}"));
        PrintSection(
            "Neighbours, by steps", around.Neighbours.Select(node => $"{node.Depth}  {Describe(node.Entity)}"));
        PrintSection("Relationships", around.Relationships.Select(link => $"{link}"));
        if (around.IsCut)
        {
            Out.Message("There is more. Raise --limit to see it.");
        }
    }

    public static void PrintPath(IReadOnlyList<Relationship>? path)
    {
        PrintLines((path ?? []).Select(link => $"{link}"));
        if (path is null or [])
        {
            Out.Message(path is null ? "No relationships join the two." : "The two are one entity.");
        }
    }

    private static void PrintSection(string heading, IEnumerable<string> lines) =>
        PrintLines(lines.Select(line => $"  {line}").ToList() is [_, ..] some ? ["", $"{heading}:", .. some] : []);

    private static void PrintLines(IEnumerable<string> lines)
    {
        foreach (var line in lines)
        {
            Out.Line(DocumentPrinter.OnOneLine(line));
        }
    }
}
