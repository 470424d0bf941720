using LatticeSql.Config.Yaml;
using LatticeSql.Schema;

namespace LatticeSql.Config;

/// <summary>
/// A value at its place in the config. Each accessor returns the kind asked for, or throws an error that names the
/// place. Messages show a value only through <see cref="Shown"/>.
/// </summary>
internal sealed class Setting(ConfigDocument document, Setting? parent, string key, int line, YamlNode node)
{
    public ConfigDocument Document => document;

    /// <summary>The key in the map above, or the position in the list above, as in <c>[0]</c>.</summary>
    public string Key => key;

    public YamlNode Node => node;

    public Origin Origin => new(document.File, line);

    /// <summary>The way from the top, as in <c>entities.task.fields</c>. Empty for the top itself.</summary>
    public string Path => parent is null || parent.Path is not { Length: > 0 } above
        ? Excerpt.Of(key)
        : above + (parent.IsList ? key : "." + Excerpt.Of(key));

    public bool IsNull => node is YamlScalar { Value: null };

    public bool IsMap => node is YamlMap;

    public bool IsList => node is YamlList;

    /// <summary>The text for a message: quoted, unless it came from a variable.</summary>
    public string Shown => node is YamlScalar { IsExpanded: false } scalar
        ? $"'{Excerpt.Of(scalar.Text)}'"
        : "(the value of a variable)";

    // A variable inside { } has to be quoted, so quotes around one do not keep it from being a number or a flag.
    private object? Typed => node is YamlScalar scalar
        ? scalar.IsExpanded ? CoreSchema.Resolve(scalar.Text) : scalar.Value
        : null;

    public bool IsFlag => Typed is bool;

    public static Setting Root(ConfigDocument document, YamlNode node) => new(document, null, "", node.Line, node);

    public LatticeException Error(string problem) => Origin.Error(At(problem));

    public void Warn(string problem) => document.Warn(Origin.Describe(At(problem)));

    /// <summary>Any scalar as it is written, so that <c>1.10</c> and <c>007</c> keep their digits.</summary>
    public string Text() => node is YamlScalar { Value: not null } scalar ? scalar.Text : throw Expected("text");

    /// <summary>Text that is not blank.</summary>
    public string Name() =>
        string.IsNullOrWhiteSpace(Text()) ? throw Error("This is empty. Give it a value.") : Text();

    public bool Flag() => Typed is bool flag ? flag : throw Expected("true or false");

    public int Number(int least, int most = int.MaxValue) => Typed switch
    {
        long number when number >= least && number <= most => (int)number,
        double real when real >= least && real <= most && double.IsInteger(real) => (int)real,
        long or double => throw Error(FormattableString.Invariant($"Give a whole number from {least} to {most}.")),
        _ => throw Expected("a whole number"),
    };

    public double Real() => Typed switch
    {
        long number => number,
        double real when double.IsFinite(real) => real,
        _ => throw Expected("a number"),
    };

    /// <summary>Null, a bool, a long, a double or a string.</summary>
    public object? Value() => node switch
    {
        YamlScalar { Value: double.NaN } => throw Error("NaN cannot be stored. Use null, or quotes for text."),
        YamlScalar scalar => scalar.Value,
        _ => throw Expected("text, a number, true, false or null"),
    };

    /// <summary>The known name that the text matches in any case, spelt as it is known.</summary>
    public string OneOf(string kind, params string[] known)
    {
        var text = Text();
        return Array.Find(known, name => name.Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? throw Error($"Unknown {kind} {Shown}. {Suggest(known)}");
    }

    /// <summary>The nearest known name. For a variable's value, which even that would hint at, all of them.</summary>
    public string Suggest(IEnumerable<string> known) => node is YamlScalar { IsExpanded: false } scalar
        ? Spelling.Suggest(scalar.Text, known)
        : $"Use one of: {string.Join(", ", known)}.";

    public List<Setting> Items()
    {
        var list = node as YamlList ?? throw Expected("a list");
        List<Setting> items = [];
        foreach (var item in list.Items)
        {
            items.Add(new Setting(document, this, $"[{items.Count}]", item.Line, item));
        }

        return items;
    }

    /// <summary>The items of a list, or a lone scalar as a list of one.</summary>
    public List<Setting> OneOrMore() => node is YamlScalar ? [this] : Items();

    public List<string> Names() => OneOrMore().ConvertAll(item => item.Name());

    /// <summary>The entries of a map in their order. A key with no value counts as an empty map.</summary>
    public List<Setting> Entries()
    {
        List<Setting> entries = [];
        foreach (var entry in IsNull ? [] : (node as YamlMap ?? throw Expected("a map of keys and values")).Entries)
        {
            entries.Add(new Setting(document, this, entry.Key, entry.Line, entry.Value));
        }

        return entries;
    }

    /// <summary>The entries of a map of tables, columns or files, whose names ignore case.</summary>
    public List<Setting> NamedEntries()
    {
        var entries = Entries();
        var seen = new Dictionary<string, Setting>(SqlName.Comparer);
        foreach (var entry in entries)
        {
            if (string.IsNullOrWhiteSpace(entry.Key))
            {
                throw entry.Origin.Error(At("A name is empty. Give it one."));
            }

            if (!seen.TryAdd(entry.Key, entry))
            {
                throw entry.Error(
                    $"The name differs only in case from the one on line {seen[entry.Key].Origin.Line}, " +
                    "so both mean the same. Remove or rename one of the two.");
            }
        }

        return entries;
    }

    public Section As(Shape shape) => new(this, shape);

    private string At(string problem) => parent is null ? problem : $"{Path}: {problem}";

    private LatticeException Expected(string kind) => Error($"Expected {kind}, but found " + node switch
    {
        YamlMap => "a map.",
        YamlList => "a list.",
        YamlScalar { Value: null } => "no value.",
        YamlScalar { IsExpanded: true } => "something else in the variable.",
        YamlScalar { Value: bool } => "true or false.",
        YamlScalar { Value: long or double } => "a number.",
        YamlScalar { Text: var text } when CoreSchema.Resolve(text) is not (string or null) =>
            "text. Remove the quotes.",
        YamlScalar { Text: var text } when text.Contains(':') => "text. Put a space after each colon.",
        _ => "text.",
    });
}
