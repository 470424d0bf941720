using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using LatticeSql.Config.Yaml;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace LatticeSql.Import.Reading;

/// <summary>
/// YAML 1.2, a record at a time, by way of JSON. Only what JSON takes for a number is one: <c>01234</c> is text.
/// </summary>
internal sealed class YamlFile(Input input) : ObjectFile(input)
{
    private const int MostDepth = 64;

    private static readonly Regex Number = new(@"^-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+][0-9]+)?\z");

    private readonly Dictionary<string, string> _anchors = [];
    private long _line;

    public override string Dialect => $"YAML, {Encoding.WebName}";

    protected override IEnumerable<(long Place, JsonElement Value)> Values(Stream file)
    {
        var parser = new Parser(new SteadyScanner(new StreamReader(file, Encoding)));
        _anchors.Clear();
        Guard(() => parser.Consume<StreamStart>());
        for (var documents = 0; Guard(() => parser.TryConsume<DocumentStart>(out _)); documents++)
        {
            var isList = Guard(() => parser.TryConsume<SequenceStart>(out _));
            while (!Guard(() => parser.TryConsume<SequenceEnd>(out _) || parser.Accept<DocumentEnd>(out _)))
            {
                _line = parser.Current!.Start.Line;
                var value = Guard(() => JsonElement.Parse(ToJson(parser, depth: 1)));
                var isAll = !isList && documents == 0 && IsLastDocument(parser);
                foreach (var record in value.ValueKind == JsonValueKind.Null ? [] : isAll ? Unwrapped(value) : [value])
                {
                    yield return (_line, record);
                }

                if (!isList)
                {
                    break;
                }
            }

            Guard(() => parser.TryConsume<DocumentEnd>(out _));
        }
    }

    private static string Scalar(Scalar scalar) => scalar switch
    {
        { Style: not ScalarStyle.Plain } or { Tag.IsEmpty: false, Tag.Value: "tag:yaml.org,2002:str" } =>
            JsonText.Of(scalar.Value),
        { Value: "" or "~" or "null" or "Null" or "NULL" } => "null",
        { Value: "true" or "True" or "TRUE" or "false" or "False" or "FALSE" } => scalar.Value.ToLowerInvariant(),
        _ => Number.IsMatch(scalar.Value) ? scalar.Value : JsonText.Of(scalar.Value),
    };

    private bool IsLastDocument(Parser parser) =>
        Guard(() => parser.TryConsume<DocumentEnd>(out _) && parser.Accept<StreamEnd>(out _));

    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error)
            when (error is YamlException or JsonException or InvalidOperationException or EndOfStreamException)
        {
            var line = (error as YamlException)?.Start.Line ?? _line;
            throw Error(line, "This is not valid YAML. Check the indentation, and put quotes around odd text.");
        }
    }

    private string ToJson(Parser parser, int depth)
    {
        if (parser.TryConsume<AnchorAlias>(out var alias))
        {
            return _anchors.GetValueOrDefault(alias.Value.Value)
                ?? throw Error(alias.Start.Line, "This alias has no anchor above it. Quote text that starts with *.");
        }

        var start = parser.Consume<NodeEvent>();
        var json = start switch
        {
            _ when depth >= MostDepth => throw Error(start.Start.Line, $"It is nested over {MostDepth} deep."),
            Scalar scalar => Scalar(scalar),
            SequenceStart => $"[{Join(Items(parser, depth))}]",
            _ => $"{{{Join(Members(parser, depth))}}}",
        };
        if (!start.Anchor.IsEmpty)
        {
            _anchors[start.Anchor.Value] = json;
        }

        return json;
    }

    // Aliases of aliases can make a few lines stand for gigabytes.
    private StringBuilder Join(IEnumerable<string> parts) => parts.Aggregate(new StringBuilder(), (json, part) =>
        json.Length + part.Length > Input.Limits.RecordBytes
            ? throw TooLarge(_line)
            : json.Append(json.Length > 0 ? "," : "").Append(part));

    private IEnumerable<string> Items(Parser parser, int depth)
    {
        while (!parser.TryConsume<SequenceEnd>(out _))
        {
            yield return ToJson(parser, depth + 1);
        }
    }

    private IEnumerable<string> Members(Parser parser, int depth)
    {
        HashSet<string> names = [];
        List<JsonElement> merged = [];
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var (key, value) = (parser.Consume<Scalar>(), ToJson(parser, depth + 1));
            if (key is { Value: "<<", Style: ScalarStyle.Plain })
            {
                var maps = JsonElement.Parse(value);
                merged.AddRange(maps.ValueKind == JsonValueKind.Array ? maps.EnumerateArray() : [maps]);
            }
            else
            {
                names.Add(key.Value);
                yield return $"{JsonText.Of(key.Value)}:{value}";
            }
        }

        foreach (var member in merged.SelectMany(map => map.EnumerateObject()).Where(member => names.Add(member.Name)))
        {
            yield return $"{JsonText.Of(member.Name)}:{member.Value.GetRawText()}";
        }
    }
}
