using System.Globalization;

namespace LatticeSql.Cli.Terminal;

/// <summary>The knowledge base's documents, for people.</summary>
internal static class DocumentPrinter
{
    public static string OnOneLine(string text) => text.ReplaceLineEndings(" ");

    public static string Count(int documents) => documents == 1 ? "1 document" : $"{documents} documents";

    public static string When(DocumentSummary document) =>
        document.UpdatedAt.UtcDateTime.ToString("u", CultureInfo.InvariantCulture);

    public static string AsText(KnowledgeDocument document, bool withEntities)
    {
        (string Label, string? Value)[] fields =
        [
            ("Id", document.Id), ("Topic", document.Topic), ("Updated", When(document)), ("Summary", document.Summary),
        ];
        var lines = fields.Where(field => field.Value is not null).Select(field => $"{field.Label}: {field.Value}")
            .Prepend(document.Title)
            .Concat(withEntities ? document.Entities.Select(entity => $"Entity: {EntityPrinter.Describe(entity)}") : [])
            .Concat(withEntities ? document.Relationships.Select(link => $"Relationship: {link}") : []);
        var end = document.Content.EndsWith('\n') ? "" : "\n";
        return $"{string.Join('\n', lines.Select(OnOneLine))}\n\n{document.Content}{end}";
    }

    public static void PrintTable(IReadOnlyList<DocumentSummary> documents)
    {
        if (documents.Count == 0)
        {
            Out.Message("No documents.");
            return;
        }

        var width = Math.Clamp(documents.Max(document => document.Topic?.Length ?? 0), "TOPIC".Length, 24);
        PrintRow("ID", "UPDATED", "TOPIC", "TITLE");
        foreach (var document in documents)
        {
            PrintRow(document.Id, When(document), document.Topic ?? "", document.Title);
        }

        void PrintRow(string id, string updated, string topic, string title) =>
            Out.Line(OnOneLine($"{id,-36}  {updated,-20}  {topic.PadRight(width)}  {title}"));
    }

    public static void PrintRanked(IReadOnlyList<(DocumentSummary Document, double Score, string Why)> ranked)
    {
        foreach (var (document, score, why) in ranked)
        {
            Out.Line(OnOneLine(
                string.Create(CultureInfo.InvariantCulture, $"{score:0.000}  {document.Id}  {document.Title}")));
            Out.Line($"    {OnOneLine(why)}");
        }

        if (ranked.Count == 0)
        {
            Out.Message("No documents.");
        }
    }
}
