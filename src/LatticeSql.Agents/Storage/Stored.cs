using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.Extensions.AI;

namespace LatticeSql.Agents.Storage;

/// <summary>How values are spelt in the tables.</summary>
internal static class Stored
{
    private const decimal NanosInCent = 10_000_000;
    private const int LongestSummary = 300;
    private const int LongestId = 256;

    /// <summary>For JSON that a model or a person reads, in which letters of any script stay as they are.</summary>
    public static JsonSerializerOptions Plain =>
        field ??= new(AIJsonUtilities.DefaultOptions) { WriteIndented = false };

    /// <summary>To the millisecond, so that its text has one width and sorts.</summary>
    public static DateTimeOffset Time(DateTimeOffset time) =>
        DateTimeOffset.FromUnixTimeMilliseconds(time.ToUnixTimeMilliseconds());

    public static string Word(Enum member) => JsonNamingPolicy.SnakeCaseLower.ConvertName(member.ToString());

    public static string NewId() => Guid.NewGuid().ToString();

    public static long Nanos(decimal cents) => (long)Math.Ceiling(cents * NanosInCent);

    public static decimal Cents(long nanos) => nanos / NanosInCent;

    public static string? Brief(string? text) => text is null ? null : Markdown.Truncate(text, LongestSummary, "…");

    public static string Json<T>(T value) => JsonSerializer.Serialize(value, typeof(T), StoredJson.Default);

    public static T FromJson<T>(string json) => (T)JsonSerializer.Deserialize(json, typeof(T), StoredJson.Default)!;

    /// <summary>A name that is safe as a key, as a folder and in a placeholder.</summary>
    public static void CheckSlug(string slug, string kind)
    {
        if (slug is not { Length: > 0 and <= 100 } || !slug.All(c => char.IsLetterOrDigit(c) || c is '-' or '_'))
        {
            throw new LatticeException($"'{Brief(slug)}' cannot name {kind}. Use up to 100 letters, digits, - and _.");
        }
    }

    /// <summary>An outside id must fit an index, and pass the sanitizer unchanged.</summary>
    public static void CheckId(string id, string kind)
    {
        if (id is not { Length: > 0 and <= LongestId } || id.Any(char.IsControl))
        {
            throw new LatticeException($"{kind} must be one line of 1 to {LongestId} characters.");
        }
    }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    UseStringEnumConverter = true)]
[JsonSerializable(typeof(AgentDefinition))]
[JsonSerializable(typeof(WorkflowDefinition))]
[JsonSerializable(typeof(ScheduleDefinition))]
[JsonSerializable(typeof(IReadOnlyDictionary<string, string>))]
[JsonSerializable(typeof(IReadOnlyList<InboundFile>))]
internal sealed partial class StoredJson : JsonSerializerContext;
