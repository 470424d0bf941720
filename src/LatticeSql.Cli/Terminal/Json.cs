using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace LatticeSql.Cli.Terminal;

/// <summary>Writes what <c>--json</c> asks for, one object to a line.</summary>
internal static class Json
{
    private const int FlushAt = 64 * 1024;

    private static JsonWriterOptions Options => new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static void Object(Action<Utf8JsonWriter> writeMembers)
    {
        Out.Flush();
        using (var json = new Utf8JsonWriter(Out.Stream, Options))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }

        Out.Line();
    }

    /// <summary>Prints a value with a member to a line, for results that people read too.</summary>
    public static void Print(JsonNode value)
    {
        Out.Flush();
        using (var json = new Utf8JsonWriter(Out.Stream, Options with { Indented = true, NewLine = "\n" }))
        {
            value.WriteTo(json);
        }

        Out.Line();
    }

    public static void Print(IEnumerable<JsonObject> items) => Print((JsonNode)new JsonArray([.. items]));

    public static void WriteStrings(this Utf8JsonWriter json, string name, IEnumerable<string> values)
    {
        json.WriteStartArray(name);
        foreach (var value in values)
        {
            json.WriteStringValue(value);
            if (json.BytesPending >= FlushAt)
            {
                json.Flush();
            }
        }

        json.WriteEndArray();
    }

    public static void WriteRows(this Utf8JsonWriter json, string name, IEnumerable<Row> rows)
    {
        json.WritePropertyName(name);
        json.WriteRawValue($"[{string.Join(',', rows)}]", skipInputValidation: true);
    }

    /// <summary>The members that every command that writes files reports.</summary>
    public static void WriteFiles(this Utf8JsonWriter json, IEnumerable<string> written, int skipped, TimeSpan duration)
    {
        json.WriteStrings("filesWritten", written);
        json.WriteNumber("filesSkipped", skipped);
        json.WriteNumber("durationMs", (long)duration.TotalMilliseconds);
    }
}
