using System.Text.Json;
using LatticeSql.Agents.Budgets;

namespace LatticeSql.Agents.Commands;

/// <summary>
/// What a program has printed: Claude Code's result object in any of its three forms, or else plain text.
/// </summary>
/// <param name="Text">The result, or what went wrong.</param>
/// <param name="Calls">The usage by model. The model is empty where it is not named.</param>
internal sealed record CliReport(string Text, List<Charge> Calls)
{
    private const decimal MostDollars = 1_000_000;

    public bool IsError { get; private init; }

    /// <summary>Whether the same run would fail again.</summary>
    public bool IsFinal { get; private init; }

    public static CliReport Read(string output)
    {
        var text = output.Trim().TrimStart('\uFEFF');
        var result = text.Split('\n').Reverse().Prepend(text).SelectMany(ObjectsIn)
            .FirstOrDefault(message => TextOf(message, "type") == "result");
        try
        {
            return result.ValueKind == JsonValueKind.Undefined ? new(text, []) : Read(result);
        }
        catch (InvalidOperationException)
        {
            // Half of a surrogate pair, which is JSON but no text.
            return new(text, []);
        }
    }

    private static CliReport Read(JsonElement result)
    {
        var subtype = TextOf(result, "subtype") ?? "success";
        var errors = Member(result, "errors") is { ValueKind: JsonValueKind.Array } list
            ? list.EnumerateArray().Select(error => error.ToString())
            : [];
        var text = TextOf(result, "result") ?? (subtype == "success" ? "" : string.Join(": ", errors.Prepend(subtype)));
        return new(text, CallsOf(result))
        {
            IsError = subtype != "success" || Member(result, "is_error").ValueKind == JsonValueKind.True,
            IsFinal = subtype == "error_max_turns"
                || Count(result, "api_error_status") is 400 or 401 or 402 or 403 or 404,
        };
    }

    /// <summary><c>usage</c> leaves out subagents, so it serves only where there is no <c>modelUsage</c>.</summary>
    private static List<Charge> CallsOf(JsonElement result)
    {
        var byModel = Member(result, "modelUsage") is { ValueKind: JsonValueKind.Object } models
            ? models.EnumerateObject().ToList()
            : [];
        var (usage, total) = (Member(result, "usage"), Cents(result, "total_cost_usd"));
        return byModel.Count > 0 ? byModel.ConvertAll(
            model => new Charge(model.Name, OfModel(model.Value), Cents(model.Value, "costUSD")))
            : usage.ValueKind == JsonValueKind.Object || total is not null ? [new("", OfAll(usage), total)]
            : [];

        static TokenUsage OfModel(JsonElement used) => new(Count(used, "inputTokens"), Count(used, "outputTokens"))
        {
            CacheRead = Count(used, "cacheReadInputTokens"),
            CacheWrite = Count(used, "cacheCreationInputTokens"),
        };

        static TokenUsage OfAll(JsonElement used) => new(Count(used, "input_tokens"), Count(used, "output_tokens"))
        {
            CacheRead = Count(used, "cache_read_input_tokens"),
            CacheWrite = Count(used, "cache_creation_input_tokens"),
        };
    }

    private static IEnumerable<JsonElement> ObjectsIn(string text)
    {
        try
        {
            return text.TrimStart() switch
            {
                ['{', ..] when text.Contains("\"result\"") => [JsonElement.Parse(text)],
                ['[', ..] when text.Contains("\"result\"") => JsonElement.Parse(text).EnumerateArray().Reverse(),
                _ => [],
            };
        }
        catch (JsonException)
        {
            return [];
        }
    }

    private static JsonElement Member(JsonElement value, string name) =>
        value.ValueKind == JsonValueKind.Object && value.TryGetProperty(name, out var member) ? member : default;

    private static string? TextOf(JsonElement value, string name) =>
        Member(value, name) is { ValueKind: JsonValueKind.String } text ? text.GetString() : null;

    private static long Count(JsonElement value, string name) =>
        Member(value, name) is { ValueKind: JsonValueKind.Number } number && number.TryGetInt32(out var count)
            ? Math.Max(0, count)
            : 0;

    private static decimal? Cents(JsonElement value, string name) =>
        Member(value, name) is { ValueKind: JsonValueKind.Number } number
        && number.TryGetDecimal(out var dollars) && dollars is >= 0 and <= MostDollars
            ? Math.Round(dollars * 100, 7)
            : null;
}
