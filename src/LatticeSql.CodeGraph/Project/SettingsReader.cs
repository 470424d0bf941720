using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace LatticeSql.CodeGraph.Project;

/// <summary>Reads <c>lattice.toml</c>. Each mistake is named with its line.</summary>
internal sealed class SettingsReader
{
    private readonly string _path;
    private readonly Dictionary<string, ValueSyntax> _left = [];
    private readonly List<string> _known = [];

    private SettingsReader(string path)
    {
        _path = path;
        var document = SyntaxParser.Parse(TextFile.Decode(File.ReadAllBytes(path), path), path);
        if (document.HasErrors)
        {
            var mistake = document.Diagnostics.First(found => found.Kind == DiagnosticMessageKind.Error);
            throw new LatticeException(
                $"{path}:{mistake.Span.Start.Line + 1}: {mistake.Message.TrimEnd('.')}. Correct the TOML.");
        }

        Gather("", document.KeyValues);
        foreach (var table in document.Tables)
        {
            Gather($"{Spell(table.Name!)}.", table.Items);
        }
    }

    public static Settings Read(string folder) => Path.Join(folder, Settings.FileName) is var path && File.Exists(path)
        ? new SettingsReader(path).ReadOver(new Settings { Folder = folder })
        : new Settings { Folder = folder };

    private static string Spell(KeySyntax key) => string.Join(
        '.',
        key.DotKeys.Select(dotted => dotted.Key).Prepend(key.Key)
            .Select(part => part is StringValueSyntax quoted ? quoted.Value : ((BareKeySyntax)part!).Key!.Text));

    private static string Plain(string word) => string.Concat(word.Where(char.IsLetter)).ToLowerInvariant() switch
    {
        "javascript" => "typescript",
        "c" when word.EndsWith('#') => "csharp",
        var plain => plain,
    };

    private void Gather(string prefix, IEnumerable<KeyValueSyntax> entries)
    {
        foreach (var entry in entries)
        {
            if (entry.Value is InlineTableSyntax table)
            {
                Gather($"{prefix}{Spell(entry.Key!)}.", table.Items.Select(item => item.KeyValue!));
            }
            else
            {
                _left[prefix + Spell(entry.Key!)] = entry.Value!;
            }
        }
    }

    private Settings ReadOver(Settings usual)
    {
        var settings = usual with
        {
            Languages = Words("project.languages", usual.Languages),
            Root = Take("project.root") is { } root ? Folder(root, usual.Folder) : usual.Root,
            Exclude = Patterns("project.exclude") ?? usual.Exclude,
            LargestFile = Take("project.max_file_bytes") switch
            {
                null => usual.LargestFile,
                IntegerValueSyntax { Value: > 0 and <= 1 << 28 } bytes => (int)bytes.Value,
                var other => throw Mistake(other, "Give a number of bytes, up to 268435456."),
            },
            ByLanguage = LanguageKind.All.ToDictionary(language => language, language => new LanguageSettings(
                [.. (Patterns($"{language.Name}.source_roots") ?? []).Select(path => ProjectPath.Join("", path))],
                Patterns($"{language.Name}.test_paths") ?? [],
                Words($"{language.Name}.frameworks", language.Frameworks))),
            IsStrict = Take("lint.strict") is { } strict
                && (strict as BooleanValueSyntax ?? throw Mistake(strict, "Give true or false, without quotes.")).Value,
            LintIgnore = Patterns("lint.ignore") ?? usual.LintIgnore,
            BoundaryPackages = Items("lint.boundaries.packages")?.Select(Text).ToArray() ?? usual.BoundaryPackages,
        };
        return _left.FirstOrDefault() is ({ } key, var value)
            ? throw Mistake(value, $"Unknown key '{key}'. {Spelling.Suggest(key, _known)}")
            : settings;
    }

    private ValueSyntax? Take(string key)
    {
        _known.Add(key);
        return _left.Remove(key, out var value) ? value : null;
    }

    private IEnumerable<ValueSyntax>? Items(string key) => Take(key) switch
    {
        null => null,
        ArraySyntax list => list.Items.Select(item => item.Value!),
        var one => [one],
    };

    private string[]? Patterns(string key) => Items(key)?.Select(item => Text(item).Replace('\\', '/'))
        .Select(pattern => pattern is ['.', '/', ..] ? pattern[1..] : pattern).ToArray();

    /// <summary>Some of the known words, or all of them if none is listed.</summary>
    private string[] Words(string key, string[] known) => Items(key)?.ToList() is [_, ..] items
        ?
        [
            .. items.Select(item => Array.Find(known, word => word == Plain(Text(item)))
                ?? throw Mistake(item, $"'{Text(item)}' is not supported. Use {string.Join(", ", known)}.")),
        ]
        : known;

    private string Folder(ValueSyntax value, string project) =>
        ProjectPath.Join("", Text(value)) is var path && path.Split('/')[0] != ".."
            && Directory.Exists(Path.Join(project, path))
            ? path
            : throw Mistake(value, $"'{Text(value)}' is no folder of the project. Give one, or \".\".");

    private string Text(ValueSyntax value) =>
        (value as StringValueSyntax)?.Value ?? throw Mistake(value, "Give text in quotes.");

    private LatticeException Mistake(ValueSyntax value, string problem) =>
        new($"{_path}:{value.Span.Start.Line + 1}: {problem}");
}
