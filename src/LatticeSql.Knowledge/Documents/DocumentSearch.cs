using System.Text.Json.Nodes;

namespace LatticeSql;

/// <summary>What a search of the documents found.</summary>
/// <param name="Hits">The best first.</param>
/// <param name="Warnings">What kept it from being complete, such as a model that failed.</param>
public sealed record DocumentSearch(IReadOnlyList<DocumentHit> Hits, IReadOnlyList<string> Warnings);

/// <summary>A document that a search found.</summary>
/// <param name="Document">The document.</param>
/// <param name="Score">Higher is better. <see cref="SearchMode"/> says what it means.</param>
/// <param name="Passage">The passage that matched best, on one line.</param>
public sealed record DocumentHit(DocumentSummary Document, double Score, string Passage)
{
    /// <summary>As the tool prints it.</summary>
    public JsonObject ToJson()
    {
        var json = Document.ToJson();
        json.Insert(2, "score", Score);
        json["passage"] = Passage;
        return json;
    }
}
