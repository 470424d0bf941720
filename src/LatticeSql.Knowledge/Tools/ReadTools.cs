using System.ComponentModel;
using System.Text.Json.Nodes;
using LatticeSql.Knowledge.Graph;
using LatticeSql.Knowledge.Storage;

namespace LatticeSql.Knowledge.Tools;

internal sealed class ReadTools(KnowledgeBase knowledge)
{
    private const int MostItems = 50;
    private const int MostRelated = 5;
    private const int RoomForNote = 300;

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(20);

    private int Room => knowledge.Db.Options.AnswerCharacters - RoomForNote;

    [Description("Finds documents in the knowledge base by meaning and by words. Search before you research a topic.")]
    public async Task<string> SearchAsync(
        [Description("Leave it out for the latest documents.")] string? query = null,
        string? topic = null,
        [Description("At most 50.")] int limit = 10,
        CancellationToken cancellationToken = default)
    {
        limit = Math.Clamp(limit, 1, MostItems);
        if (Names.OrNull(query) is null)
        {
            var latest = await knowledge.ListAsync(topic, limit, 0, cancellationToken);
            return Fit(new() { ["documents"] = Lists.ToJson(latest, document => document.ToJson()) }, []);
        }

        var options = new SearchOptions { Limit = limit, Wait = LongestWait };
        var found = await knowledge.SearchAsync(query!, topic, options, cancellationToken);
        return Fit(new() { ["documents"] = Lists.ToJson(found.Hits, hit => hit.ToJson()) }, [.. found.Warnings]);
    }

    [Description("Reads a document, with its entities, its relationships and the documents related to it.")]
    public async Task<string> GetAsync(
        string id,
        [Description("The character at which to go on reading long content.")] int from = 0,
        CancellationToken cancellationToken = default)
    {
        var document = await knowledge.GetAsync(id, cancellationToken);
        var related = await knowledge.Graph.RelatedAsync(document.Id, MostRelated, cancellationToken);
        var start = Math.Clamp(from, 0, document.Content.Length);
        start -= start > 0 && start < document.Content.Length && char.IsLowSurrogate(document.Content[start]) ? 1 : 0;

        // Escapes make text longer in JSON than it is.
        var (rest, share) = (document.Content[start..], Room * 3 / 4);
        var part = Markdown.Truncate(rest, share, notice: "");
        while (part.Length > 2 && JsonValue.Create(part).ToText().Length > share)
        {
            part = Markdown.Truncate(part, part.Length * 9 / 10, notice: "");
        }

        var json = (document with { Content = part }).ToJson();
        json["related"] = Lists.ToJson(
            related, other => new JsonObject { ["id"] = other.Document.Id, ["title"] = other.Document.Title });
        return Fit(
            json,
            part.Length < rest.Length ? [$"The content goes on. Call again with from {start + part.Length}."] : []);
    }

    [Description(
        "Gives an entity's documents and neighbours or, with `to`, the shortest chain of relationships between two. " +
        "With no entity, it lists the most named.")]
    public async Task<string> GraphAsync(
        string? entity = null,
        [Description("How many relationships to follow.")] int depth = 1,
        string? to = null,
        CancellationToken cancellationToken = default)
    {
        if (entity is null)
        {
            var nodes = await knowledge.Graph.ListAsync("", MostItems, cancellationToken);
            return Fit(new() { ["entities"] = Lists.ToJson(nodes, node => node.ToJson()) }, []);
        }

        if (to is not null)
        {
            var path = await knowledge.Graph.PathAsync(entity, to, cancellationToken);
            return Fit(
                new() { ["path"] = Lists.ToJson(path ?? [], link => link.ToJson()) },
                path is null ? ["No relationships join the two."] : []);
        }

        var around = await knowledge.Graph.AroundAsync(entity, Math.Max(0, depth), MostItems, cancellationToken);
        return Fit(around.ToJson(), around.IsCut ? ["There is more. Ask about a neighbour, or search."] : []);
    }

    /// <summary>Shortens the longest list until the answer fits, and says so.</summary>
    private string Fit(JsonObject answer, List<string> notes)
    {
        SortedSet<string> cut = [];
        while (answer.ToText().Length > Room
            && answer.Select(member => member.Value).OfType<JsonArray>().MaxBy(list => list.ToText().Length)
                is { Count: > 0 } longest)
        {
            var dropped = Math.Max(1, longest.Count / 4);
            longest.RemoveRange(longest.Count - dropped, dropped);
            cut.Add(longest.GetPropertyName());
        }

        notes.AddRange(cut.Select(name => $"Some {name} were left out for length. Ask a narrower question."));
        if (notes.Count > 0)
        {
            answer["note"] = string.Join(' ', notes);
        }

        return answer.ToText();
    }
}
