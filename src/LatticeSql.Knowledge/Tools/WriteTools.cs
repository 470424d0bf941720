using System.ComponentModel;
using System.Text.Json;
using System.Text.Json.Nodes;
using LatticeSql.Knowledge.Graph;
using LatticeSql.Knowledge.Storage;

namespace LatticeSql.Knowledge.Tools;

internal sealed class WriteTools(KnowledgeBase knowledge)
{
    [Description(
        "Stores a document in the knowledge base, and gives its id. With `id`, it changes the given fields of that " +
        "document and adds the entities and relationships. Earlier versions are kept.")]
    public async Task<string> SaveAsync(
        string? id = null,
        [Description("Needed for a new document.")] string? title = null,
        [Description("Markdown.")] string? content = null,
        [Description("A sentence or two.")] string? summary = null,
        string? topic = null,
        [Description("Each is {name, type?, description?}.")] Dictionary<string, JsonElement>[]? entities = null,
        [Description("Each is {source, relation, target}.")] Dictionary<string, JsonElement>[]? relationships = null,
        CancellationToken cancellationToken = default)
    {
        var isNew = Names.OrNull(id) is null;
        if (!knowledge.Options.Allow.HasFlag(isNew ? WriteOperations.Insert : WriteOperations.Update))
        {
            throw new LatticeException(isNew
                ? "You may not create documents. Give the `id` of one to change."
                : "You may not change documents. Leave `id` out to store a new one.");
        }

        var fields = new DocumentFields
        {
            Title = title,
            Content = content,
            Summary = summary,
            Topic = topic,
            AddEntities = NamedEntity.ParseList(Spell(entities), "`entities`"),
            AddRelationships = Relationship.ParseList(Spell(relationships), "`relationships`"),
        };
        var document = await (isNew
            ? knowledge.CreateAsync(fields, cancellationToken)
            : knowledge.UpdateAsync(id!, fields, cancellationToken));
        var answer = Done(document);
        if (isNew && await NoteOnDuplicatesAsync(document, cancellationToken) is { } note)
        {
            answer["note"] = note;
        }

        return answer.ToText();
    }

    [Description("Deletes a document from the knowledge base. The person can restore it.")]
    public async Task<string> DeleteAsync(string id, CancellationToken cancellationToken = default) =>
        Done(await knowledge.DeleteAsync(id, cancellationToken)).ToText();

    private static JsonObject Done(KnowledgeDocument document) => new() { ["ok"] = true, ["id"] = document.Id };

    private static string Spell(Dictionary<string, JsonElement>[]? items) => JsonSerializer.Serialize(items ?? []);

    private async Task<string?> NoteOnDuplicatesAsync(KnowledgeDocument document, CancellationToken cancellationToken)
    {
        try
        {
            return await knowledge.NearDuplicatesAsync(document, cancellationToken) is [var twin, ..]
                ? $"It is stored, and is a near duplicate of {twin.Id} ({Names.Brief(twin.Title)})."
                : null;
        }
        catch (LatticeException error)
        {
            // An error would make the model store the document again.
            return $"It is stored, but was not compared with the others. {error.Message}";
        }
    }
}
