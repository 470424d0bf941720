using System.Buffers.Text;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.Unicode;
using MimeKit;
using MimeKit.Utils;

namespace LatticeSql.Agents.Google;

/// <summary>Turns the tree of a mail's parts into a row.</summary>
internal static class MailReader
{
    private const int LongestBody = 200_000;

    /// <param name="message">A message in Gmail's full format.</param>
    /// <param name="fetch">Gets the data of a part that was too large to come with it.</param>
    public static async Task<Row> ReadAsync(JsonObject message, Func<string, Task<string>> fetch)
    {
        var payload = message["payload"];
        List<string> texts = [];
        foreach (var part in BodyParts(payload))
        {
            var data = part["body"]?["attachmentId"] is { } id ? await fetch($"{id}") : $"{part["body"]?["data"]}";
            var text = Decode(data, Header(part, "Content-Type"));
            texts.Add(TypeOf(part) == "text/html" ? HtmlText.Of(text) : text.ReplaceLineEndings("\n").Trim());
        }

        var milliseconds = long.TryParse($"{message["internalDate"]}", out var given) ? given : 0;
        var latest = DateTimeOffset.MaxValue.ToUnixTimeMilliseconds();
        return Row.From(new
        {
            message_id = $"{message["id"]}",
            thread_id = $"{message["threadId"]}",
            sent_at = DateTimeOffset.FromUnixTimeMilliseconds(Math.Clamp(milliseconds, 0, latest)),
            sender = Header(payload, "From"),
            recipients = Header(payload, "To"),
            cc = Header(payload, "Cc"),
            subject = Header(payload, "Subject"),
            labels = string.Join(", ", Labels(message)),
            attachments = string.Join(", ", FileNames(payload)),
            body = Markdown.Truncate(string.Join("\n\n", texts.Where(text => text != "")), LongestBody, "…"),
        });
    }

    public static IEnumerable<string> Labels(JsonObject message) =>
        message["labelIds"]?.AsArray().Select(label => $"{label}") ?? [];

    /// <summary>On one line, with its encoded words as they are.</summary>
    public static string? RawHeader(JsonNode? part, string name) => part?["headers"]?.AsArray()
        .FirstOrDefault(header => name.Equals($"{header?["name"]}", StringComparison.OrdinalIgnoreCase))?["value"]
        ?.ToString().ReplaceLineEndings(" ");

    public static string? Header(JsonNode? part, string name) =>
        RawHeader(part, name) is var raw && raw?.Contains("=?") == true
            ? Rfc2047.DecodeText(Encoding.UTF8.GetBytes(raw)).ReplaceLineEndings(" ")
            : raw;

    private static string TypeOf(JsonNode part) => $"{part["mimeType"]}".ToLowerInvariant();

    private static IEnumerable<JsonNode> Children(JsonNode? part) => part?["parts"]?.AsArray().OfType<JsonNode>() ?? [];

    private static IEnumerable<string> FileNames(JsonNode? part) =>
        $"{part?["filename"]}" is not "" and var name ? [name] : Children(part).SelectMany(FileNames);

    /// <summary>The text parts in order, and of alternatives the plain one, unless that is empty.</summary>
    private static List<JsonNode> BodyParts(JsonNode? part)
    {
        if (part is null || $"{part["filename"]}" != "")
        {
            return [];
        }

        var inner = Children(part).Select(BodyParts).Where(parts => parts.Count > 0);
        return TypeOf(part) switch
        {
            "text/plain" or "text/html" => IsBlank(part["body"]) ? [] : [part],
            "multipart/alternative" =>
                inner.MinBy(parts => parts.Exists(one => TypeOf(one) == "text/html")) ?? [],
            _ => [.. inner.SelectMany(parts => parts)],
        };
    }

    private static bool IsBlank(JsonNode? body) => body?["attachmentId"] is null
        && $"{body?["data"]}" is { Length: < 100 } data && string.IsNullOrWhiteSpace(Decode(data, null));

    // Senders name the wrong character set often, and bytes that are UTF-8 beyond ASCII are that by more than chance.
    private static string Decode(string data, string? contentType)
    {
        var digits = data.Replace('+', '-').Replace('/', '_').TrimEnd('=');
        var bytes = Base64Url.IsValid(digits) ? Base64Url.DecodeFromChars(digits) : [];
        var named = ContentType.TryParse(contentType ?? "", out var type) ? Named(type.Charset) : null;
        var encoding = named is UnicodeEncoding ? named
            : Utf8.IsValid(bytes) && !Ascii.IsValid(bytes) ? Encoding.UTF8
            : named is null or ASCIIEncoding or UTF8Encoding or { CodePage: 28591 } ? Named("windows-1252")!
            : named;
        using var reader = new StreamReader(new MemoryStream(bytes), encoding);
        return reader.ReadToEnd();
    }

    private static Encoding? Named(string? charset)
    {
        try
        {
            return charset is null ? null
                : CodePagesEncodingProvider.Instance.GetEncoding(charset) ?? Encoding.GetEncoding(charset);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }
}
