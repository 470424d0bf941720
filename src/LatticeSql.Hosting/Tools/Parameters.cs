using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Extensions.AI;

namespace LatticeSql.Hosting.Tools;

/// <summary>
/// A tool's parameters. An argument that is misspelt would be ignored and give a wrong answer, so it is refused; one
/// that is only of the wrong JSON type, as models often send, is converted.
/// </summary>
internal sealed class Parameters
{
    /// <summary>Stands for the type of a list of objects. Any other list is one of texts.</summary>
    private const string Objects = "objects";

    private readonly string _tool;
    private readonly Dictionary<string, string?> _types = [];
    private readonly string[] _required;

    public Parameters(string tool, JsonElement generated)
    {
        var schema = JsonObject.Create(generated)!;
        foreach (var (name, parameter) in schema["properties"]?.AsObject() ?? [])
        {
            _types[name] = parameter is JsonObject described ? Simplify(described) : null;
        }

        _tool = tool;
        _required = [.. (schema["required"]?.AsArray() ?? []).Select(name => (string)name!)];
        Schema = JsonElement.Parse(schema.ToJsonString());
    }

    public JsonElement Schema { get; }

    public AIFunctionArguments Check(AIFunctionArguments given)
    {
        var arguments = new AIFunctionArguments { Services = given.Services, Context = given.Context };
        foreach (var (name, value) in given)
        {
            var json = value as JsonElement? ?? Element(value);
            if (!_types.TryGetValue(name, out var type))
            {
                throw Mistake($"There is no argument {Answers.Quote(name)}.");
            }

            RefuseBrokenText(name, json);
            if (json.ValueKind != JsonValueKind.Null)
            {
                arguments[name] = Convert(json, type) ?? throw Mistake($"`{name}` must be {Describe(type)}.");
            }
        }

        return Array.Find(_required, name => !arguments.ContainsKey(name)) is { } missing
            ? throw Mistake($"`{missing}` is missing.")
            : arguments;
    }

    /// <summary>Drops the nulls that stand for "optional", which cost tokens and which some clients refuse.</summary>
    private static string? Simplify(JsonObject parameter)
    {
        if (parameter["type"] is JsonArray types)
        {
            parameter["type"] = types.Select(type => (string)type!).First(type => type != "null");
        }

        if (parameter["default"] is null)
        {
            parameter.Remove("default");
        }

        return parameter["items"] is JsonObject items && Simplify(items) == "object"
            ? Objects
            : (string?)parameter["type"];
    }

    private static JsonElement? Convert(JsonElement value, string? type) => (type, value.ValueKind) switch
    {
        (null, _) or ("string", JsonValueKind.String) or ("object", JsonValueKind.Object) => value,
        ("boolean", JsonValueKind.True or JsonValueKind.False) => value,
        ("number", JsonValueKind.Number) => double.IsFinite(value.GetDouble()) ? value : null,
        ("integer", JsonValueKind.Number) => value.GetDouble() is var number && double.IsInteger(number)
            ? Element((int)Math.Clamp(number, int.MinValue, int.MaxValue))
            : null,
        ("string", _) => Element(value.GetRawText()),
        ("array", JsonValueKind.Array) => Element(value.EnumerateArray().Select(Answers.TextOf).OfType<string>()),
        ("array", JsonValueKind.String) => Parse(value.GetString()!) is { ValueKind: JsonValueKind.Array } list
            ? Convert(list, type)
            : Element(new[] { value.GetString() }),
        (Objects, JsonValueKind.Object) => Element(new[] { value }),
        (Objects, JsonValueKind.Array) =>
            value.EnumerateArray().All(item => item.ValueKind == JsonValueKind.Object) ? value : null,
        (_, JsonValueKind.String) => Parse(value.GetString()!) is { ValueKind: not JsonValueKind.String } inner
            ? Convert(inner, type)
            : null,
        _ => null,
    };

    private static JsonElement Element<T>(T value) =>
        JsonSerializer.SerializeToElement(value, AIJsonUtilities.DefaultOptions);

    private static JsonElement? Parse(string text)
    {
        try
        {
            return JsonElement.Parse(text) is var json && IsWellFormed(json) ? json : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>JSON can spell half of a surrogate pair, which cannot be read as text.</summary>
    private static bool IsWellFormed(JsonElement value)
    {
        try
        {
            return value.ValueKind switch
            {
                JsonValueKind.String => value.GetString() is not null,
                JsonValueKind.Array => value.EnumerateArray().All(IsWellFormed),
                JsonValueKind.Object =>
                    value.EnumerateObject().All(item => item.Name != null && IsWellFormed(item.Value)),
                _ => true,
            };
        }
        catch (InvalidOperationException)
        {
            return false;
        }
    }

    private static string Describe(string? type) => type switch
    {
        "integer" => "a whole number",
        "number" => "a number",
        "boolean" => "true or false",
        "array" => "a list, such as [\"title\"]",
        Objects => "a list of JSON objects",
        _ => "a JSON object, such as {\"status\": \"open\"}",
    };

    private void RefuseBrokenText(string name, JsonElement value)
    {
        if (!IsWellFormed(value))
        {
            throw Mistake($"`{name}` has half of a surrogate pair. Send whole characters.");
        }
    }

    private LatticeException Mistake(string what)
    {
        var names = _types.Keys.Select(name => _required.Contains(name) ? name : name + "?");
        return new LatticeException($"{what} Call {_tool} {{ {string.Join(", ", names)} }}.");
    }
}
