using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;

namespace LatticeSql.Agents.Webhook;

/// <summary>Reads <c>{ id?, from?, text?, threadId? }</c>.</summary>
internal static class WebhookBody
{
    private static readonly TimeSpan SameBody = TimeSpan.FromMinutes(5);

    /// <exception cref="JsonException">It is no such object.</exception>
    public static InboundMessage Read(ReadOnlySpan<byte> body, WebhookOptions options)
    {
        var json = body.StartsWith(Encoding.UTF8.Preamble) ? body[Encoding.UTF8.Preamble.Length..] : body;
        if (!Utf8.IsValid(json) || json.Contains((byte)0))
        {
            throw new JsonException("The body is not UTF-8. Send it as that.");
        }

        if (JsonElement.Parse(json) is not { ValueKind: JsonValueKind.Object } root)
        {
            throw new JsonException("The body must be an object, such as {\"from\": \"ann\", \"text\": \"Hello\"}.");
        }

        var (id, from) = (Field(root, "id"), Field(root, "from"));
        var address = new ChatAddress(from ?? "unknown", Field(root, "threadId"));
        return new(id ?? Convert.ToHexString(SHA256.HashData(json)), address.Peer, address, Field(root, "text") ?? "")
        {
            // A timestamp is good on both sides of its time, and no replay within that may count as new.
            UniqueFor = id is null ? new[] { SameBody, 2 * options.Tolerance }.Max() : null,

            // A reply has the same signature as a request, and must start nothing if it is sent back.
            IsFromBot = from is null && root.TryGetProperty("to", out _),
        };
    }

    private static string? Field(JsonElement root, string name)
    {
        try
        {
            return !root.TryGetProperty(name, out var value) ? null : value.ValueKind switch
            {
                JsonValueKind.Null => null,
                JsonValueKind.String => value.GetString() is { Length: > 0 } text ? text : null,
                JsonValueKind.Number => value.GetRawText(),
                _ => throw new JsonException($"'{name}' must be a string."),
            };
        }
        catch (InvalidOperationException)
        {
            throw new JsonException($"At '{name}' there is half of a surrogate pair. Send whole characters.");
        }
    }
}
