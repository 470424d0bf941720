using System.Text.Json.Nodes;
using LatticeSql.Knowledge.Storage;

namespace LatticeSql.Knowledge.Files;

/// <summary>The YAML at the top of a file, from which keys are taken one by one, and the text after it.</summary>
internal sealed class FrontMatter
{
    private readonly List<Setting> _left;

    private FrontMatter(List<Setting> entries, string body) => (_left, Body) = (entries, body);

    public string Body { get; }

    /// <param name="text">A file's text, with any line ends.</param>
    /// <param name="file">What errors call it.</param>
    public static FrontMatter Split(string text, string file)
    {
        var lines = Lines(text).GetEnumerator();
        if (!lines.MoveNext() || lines.Current.Text != "---")
        {
            return new FrontMatter([], text);
        }

        var start = lines.Current.Next;
        while (lines.MoveNext())
        {
            if (lines.Current.Text is "---" or "...")
            {
                // The line feed stands for the fence, so that errors count lines as the file does.
                var yaml = "\n" + text[start..lines.Current.Start];
                return string.IsNullOrWhiteSpace(yaml) ? new FrontMatter([], text[lines.Current.Next..])
                    : yaml.Contains(':') && Setting.Parse(yaml, file) is { IsMap: true } map
                        ? new FrontMatter(map.Entries(), text[lines.Current.Next..])
                    : new FrontMatter([], text);
            }
        }

        // A note may also start with a rule.
        return text[start..].Split('\n', 2)[0].Split(':') is [var key, _, ..] && !key.Contains(' ')
            ? throw new LatticeException($"{file}:1: The front matter never ends. Put a line with --- after it.")
            : new FrontMatter([], text);
    }

    /// <summary>Takes out the first of some keys, in any case, whose value can be used.</summary>
    public Setting? Take(Predicate<Setting> isUsable, params string[] keys)
    {
        var found = keys.Select(Peek).FirstOrDefault(entry => entry is not null && isUsable(entry));
        _left.RemoveAll(entry => entry == found);
        return found;
    }

    public Setting? Peek(string key) =>
        _left.Find(entry => !entry.IsNull && entry.Key.Equals(key, StringComparison.OrdinalIgnoreCase));

    public string? TakeText(params string[] keys) => Take(IsText, keys)?.Text();

    public DateTimeOffset? TakeTime(params string[] keys) =>
        Take(entry => IsText(entry) && Times.Read(entry.Text()) is not null, keys) is { } time
            ? Times.Read(time.Text())
            : null;

    /// <summary>The keys that nothing has taken as a JSON object, after those of a map of earlier ones.</summary>
    public string? Rest(Setting? earlier)
    {
        var json = new JsonObject();
        foreach (var entry in (earlier?.Entries() ?? []).Concat(_left))
        {
            json[entry.Key] = ToJson(entry);
        }

        return json.Count == 0 ? null : json.ToText();
    }

    public static bool IsText(Setting setting) => setting is { IsMap: false, IsList: false, IsNull: false };

    // Other numbers stay text, so that 1.10 and 007 keep their digits.
    private static JsonNode? ToJson(Setting setting) => setting switch
    {
        { IsNull: true } => null,
        { IsMap: true } =>
            new JsonObject(setting.Entries().Select(entry => KeyValuePair.Create(entry.Key, ToJson(entry)))),
        { IsList: true } => Lists.ToJson(setting.Items(), ToJson),
        _ when setting.Text().Equals(".nan", StringComparison.OrdinalIgnoreCase) => setting.Text(),
        _ => setting.Value() switch
        {
            bool flag => flag,
            long number when FormattableString.Invariant($"{number}") == setting.Text() => number,
            _ => setting.Text(),
        },
    };

    private static IEnumerable<(string Text, int Start, int Next)> Lines(string text)
    {
        for (int start = 0, next; start < text.Length; start = next)
        {
            next = text.IndexOf('\n', start) is >= 0 and var end ? end + 1 : text.Length;
            yield return (text[start..next].TrimEnd(), start, next);
        }
    }
}
