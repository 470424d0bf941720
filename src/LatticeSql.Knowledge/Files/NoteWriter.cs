using System.Globalization;
using System.Text;
using System.Text.Json;
using LatticeSql.Knowledge.Storage;

namespace LatticeSql.Knowledge.Files;

/// <summary>
/// Writes a document as Markdown with front matter. The content follows the second fence byte for byte.
/// </summary>
internal static class NoteWriter
{
    /// <summary>The key that tells an exported file from a note, and holds the version of its format.</summary>
    public const string FormatKey = "lattice";

    public const int Format = 1;

    public static string Write(KnowledgeDocument document) =>
        $"---\nid: {document.Id}\n{Fields(document)}created: {Times.Write(document.CreatedAt)}\n" +
        $"updated: {Times.Write(document.UpdatedAt)}\n{FormatKey}: {Format}\n---\n{document.Content}";

    /// <summary>The same without the id and the times, for comparing.</summary>
    public static string WriteWhatItSays(KnowledgeDocument document) => $"{Fields(document)}---\n{document.Content}";

    private static string Fields(KnowledgeDocument document) =>
        Line("", "title", document.Title) + Line("", "summary", document.Summary) + Line("", "topic", document.Topic) +
        List("entities", document.Entities.Select(entity =>
            Line("  - ", "name", entity.Name) + Line("    ", "type", entity.Type) +
            Line("    ", "description", entity.Description))) +
        List("relationships", document.Relationships.Select(link =>
            Line("  - ", "source", link.Source) + Line("    ", "relation", link.Relation) +
            Line("    ", "target", link.Target))) +
        (document.Properties is { } json ? $"properties: {Flow(JsonElement.Parse(json))}\n" : "");

    private static string Line(string indent, string key, string? value) =>
        value is null ? "" : $"{indent}{key}: {Quote(value)}\n";

    private static string List(string key, IEnumerable<string> items) =>
        string.Concat(items) is { Length: > 0 } lines ? $"{key}:\n{lines}" : "";

    private static string Flow(JsonProperty member) => $"{Quote(member.Name)}: {Flow(member.Value)}";

    private static string Flow(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Object => $"{{{string.Join(", ", value.EnumerateObject().Select(Flow))}}}",
        JsonValueKind.Array => $"[{string.Join(", ", value.EnumerateArray().Select(Flow))}]",
        JsonValueKind.String => Quote(value.GetString()!),
        _ => value.GetRawText(),
    };

    /// <summary>On one line, and text to every YAML reader, whatever it looks like.</summary>
    private static string Quote(string text)
    {
        var quoted = new StringBuilder("\"");
        foreach (var c in text)
        {
            _ = c switch
            {
                '"' or '\\' => quoted.Append('\\').Append(c),
                '\n' => quoted.Append("\\n"),
                _ when char.IsControl(c) || c is '\u2028' or '\u2029' or '\uFEFF' or >= '\uFFFD' =>
                    quoted.Append(CultureInfo.InvariantCulture, $"\\u{(int)c:X4}"),
                _ => quoted.Append(c),
            };
        }

        return quoted.Append('"').ToString();
    }
}
