using System.Text;
using LatticeSql.Config.Yaml;

namespace LatticeSql.Scaffolding.Writing;

/// <summary>Lays YAML out as a person would, with comments, and on one line what fits on one.</summary>
internal sealed class YamlBuilder
{
    private const int Width = 120;

    private readonly StringBuilder _text = new();
    private int _indent;

    /// <summary>Text that the config reads back as it is, with no variable expanded.</summary>
    public static string Value(string text) => Key(WithoutVariables(text));

    public static string Key(string text) => IsPlain(text) ? text : Escape.Quoted(text);

    /// <summary>A map on one line, without the entries whose value is null.</summary>
    public static string Map(params (string Key, string? Yaml)[] entries) =>
        $"{{ {string.Join(", ", entries.Where(entry => entry.Yaml is not null).Select(e => $"{e.Key}: {e.Yaml}"))} }}";

    public static string List(IEnumerable<string> items) => $"[{string.Join(", ", items)}]";

    public void Line(string line = "") => _text.Append(' ', line == "" ? 0 : _indent).Append(line).Append('\n');

    public void Comment(params ReadOnlySpan<string> lines)
    {
        foreach (var line in lines)
        {
            Line($"# {line}".TrimEnd());
        }
    }

    public void Block(string key, Action writeEntries)
    {
        Line(key + ":");
        Indented(writeEntries);
    }

    public void Entries(string key, params (string Key, string? Yaml)[] entries)
    {
        if (!TryLine($"{key}: {Map(entries)}"))
        {
            Block(key, () => Array.ForEach(entries, entry => Entry(entry.Key, entry.Yaml)));
        }
    }

    /// <summary>Writes nothing for null.</summary>
    public void Entry(string key, string? yaml)
    {
        if (yaml is not null)
        {
            Line($"{key}: {yaml}");
        }
    }

    /// <summary>Writes nothing for no items.</summary>
    public void Items(string key, List<string> items)
    {
        if (items.Count > 0 && !TryLine($"{key}: {List(items)}"))
        {
            Block(key, () => items.ForEach(item => Line("- " + item)));
        }
    }

    public void Text(string key, IReadOnlyList<string> lines)
    {
        // A block has no escapes, so a line break or an invisible character inside a name needs quotes.
        if (lines.Any(line => Escape.Line(line) != line))
        {
            Entry(key, Value(string.Join(' ', lines)));
            return;
        }

        Line(key + ": |");
        Indented(() => lines.Select(WithoutVariables).ToList().ForEach(Line));
    }

    public bool TryLine(string line)
    {
        var fits = _indent + line.Length <= Width;
        if (fits)
        {
            Line(line);
        }

        return fits;
    }

    public override string ToString() => _text.ToString();

    private static string WithoutVariables(string text) => text.Replace("${", "$${");

    private static bool IsPlain(string text) =>
        text is [not (' ' or '-' or '('), ..] and [.., not ' '] && CoreSchema.Resolve(text) is string
        && text.All(character => char.IsLetterOrDigit(character) || " _-./()".Contains(character));

    private void Indented(Action write)
    {
        _indent += 2;
        write();
        _indent -= 2;
    }
}
