using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace LatticeSql.Server.Setup;

/// <summary>A settings file of another program, which is written back with its own indentation and line ends.</summary>
internal sealed class JsonFile
{
    private readonly string _path;
    private readonly string _text = "";
    private readonly JsonNode _original;

    /// <exception cref="LatticeException">It could not be written back without losing something.</exception>
    public JsonFile(string path)
    {
        _path = path;
        try
        {
            _text = File.Exists(path) ? File.ReadAllText(path, new UTF8Encoding(false, throwOnInvalidBytes: true)) : "";
            var strict = new JsonDocumentOptions { AllowDuplicateProperties = false, AllowTrailingCommas = true };
            Root = string.IsNullOrWhiteSpace(_text)
                ? []
                : JsonNode.Parse(_text, documentOptions: strict) as JsonObject ?? throw Unfit("It", "an object");
            _original = Root.DeepClone();
        }
        catch (DecoderFallbackException)
        {
            throw Refuse("It is not Unicode text. Save it as UTF-8");
        }
        catch (JsonException error)
        {
            throw Refuse(_text.Contains('\0')
                ? "It looks like UTF-16 without a byte-order mark. Save it as UTF-8"
                : $"{(error.LineNumber is { } line ? $"Line {line + 1}" : "It")} is not valid JSON, which has no "
                    + "comments and no key twice. Correct it");
        }
    }

    public JsonObject Root { get; }

    public SettingsChange Change => new(_path, IsChanged: !JsonNode.DeepEquals(Root, _original));

    /// <summary>The member of an object, which is added if it is missing.</summary>
    public T Member<T>(JsonObject parent, string name, T empty)
        where T : JsonNode =>
        (parent[name] ??= empty) as T ?? throw Unfit($"'{name}'", empty is JsonArray ? "a list" : "an object");

    /// <summary>Replaces the file at one stroke. A link to it stays a link, and its permissions stay.</summary>
    public void Save()
    {
        if (!Change.IsChanged)
        {
            return;
        }

        var target = File.Exists(_path) ? File.ResolveLinkTarget(_path, true)?.FullName ?? _path : _path;
        var temporary = $"{target}.{Guid.NewGuid():N}.tmp";
        Directory.CreateDirectory(Path.GetDirectoryName(target)!);
        try
        {
            if (File.Exists(target))
            {
                File.Copy(target, temporary);
            }

            File.WriteAllText(temporary, Format());
            File.Move(temporary, target, overwrite: true);
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    private string Format()
    {
        var second = _text.Split('\n').ElementAtOrDefault(1) ?? "";
        var indent = second[..^second.TrimStart(' ', '\t').Length] is { Length: > 0 and <= 8 } found ? found : "  ";
        var options = new JsonSerializerOptions
        {
            WriteIndented = true,
            IndentCharacter = indent[0],
            IndentSize = indent.Length,
            NewLine = _text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n" : "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        return Root.ToJsonString(options) + options.NewLine;
    }

    private LatticeException Unfit(string what, string kind) => Refuse($"{what} is not {kind}. Correct it");

    private LatticeException Refuse(string why) => new($"{_path}: {why}, and run this again. Nothing was changed.");
}
