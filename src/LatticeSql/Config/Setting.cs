using LatticeSql.Config;
using LatticeSql.Config.Sections;
using LatticeSql.Config.Yaml;
using LatticeSql.Schema;

namespace LatticeSql;

/// <summary>
/// A value at its place in a YAML file, for packages that read a section of their own. Each accessor returns the kind
/// asked for, or throws a <see cref="ConfigException"/> that names the place and never shows a variable's value.
/// </summary>
public sealed class Setting
{
    private readonly Setting? _parent;
    private readonly int _line;

    private Setting(ConfigDocument document, Setting? parent, string key, int line, YamlNode node) =>
        (Document, _parent, Key, _line, Node) = (document, parent, key, line, node);

    internal ConfigDocument Document { get; }

    /// <summary>The key in the map above, or the position in the list above, as in <c>[0]</c>.</summary>
    public string Key { get; }

    /// <summary>The folder of its file, where relative paths start.</summary>
    public string Folder => Document.Resolve(".");

    internal YamlNode Node { get; }

    internal Origin Origin => new(Document.File, _line);

    /// <summary>The way from the top, as in <c>entities.task.fields</c>. Empty for the top itself.</summary>
    internal string Path => _parent is null || _parent.Path is not { Length: > 0 } above
        ? Excerpt.Of(Key)
        : above + (_parent.IsList ? Key : "." + Excerpt.Of(Key));

    /// <summary>Whether the key is written without a value.</summary>
    public bool IsNull => Node is YamlScalar { Value: null };

    /// <summary>Whether it has keys.</summary>
    public bool IsMap => Node is YamlMap;

    /// <summary>Whether it has items.</summary>
    public bool IsList => Node is YamlList;

    /// <summary>The text for a message: quoted, unless it came from a variable.</summary>
    internal string Shown => Node is YamlScalar { IsExpanded: false } scalar
        ? $"'{Excerpt.Of(scalar.Text)}'"
        : "(the value of a variable)";

    // A variable inside { } has to be quoted, so quotes around one do not keep it from being a number or a flag.
    private object? Typed => Node is YamlScalar scalar
        ? scalar.IsExpanded ? CoreSchema.Resolve(scalar.Text) : scalar.Value
        : null;

    internal bool IsFlag => Typed is bool;

    /// <summary>A key's setting, or null if it is left out or has no value.</summary>
    public Setting? this[string key] => Entries().Find(entry => entry.Key == key && !entry.IsNull);

    /// <summary>Reads a file as a config is read, with its variables expanded.</summary>
    public static Setting Load(string path) => ConfigLoader.Read(path);

    /// <summary>Reads YAML in which <c>${NAME}</c> is plain text.</summary>
    /// <param name="yaml">The text, with line feeds.</param>
    /// <param name="file">What errors call it.</param>
    public static Setting Parse(string yaml, string file) => ConfigLoader.Root(file, yaml, ConfigLimits.Default, null);

    internal static Setting Root(ConfigDocument document, YamlNode node) => new(document, null, "", node.Line, node);

    /// <summary>An error that names the file, the line and the key.</summary>
    public LatticeException Error(string problem) => Origin.Error(At(problem));

    internal void Warn(string problem) => Document.Warn(Origin.Describe(At(problem)));

    /// <summary>Any scalar as it is written, so that <c>1.10</c> and <c>007</c> keep their digits.</summary>
    public string Text() => Node is YamlScalar { Value: not null } scalar ? scalar.Text : throw Expected("text");

    /// <summary>Text that is not blank.</summary>
    public string Name() =>
        string.IsNullOrWhiteSpace(Text()) ? throw Error("This is empty. Give it a value.") : Text();

    /// <summary>A key or a token, without the white space that copying it may have added. No error shows it.</summary>
    public string Secret() => Name().Trim() is var secret && secret.All(character => character is >= '!' and <= '~')
        ? secret
        : throw Error("This has a space or a character that no key has. Copy it again.");

    /// <summary>True or false.</summary>
    public bool Flag() => Typed is bool flag ? flag : throw Expected("true or false");

    /// <summary>A whole number within a range.</summary>
    public int Number(int least, int most = int.MaxValue) => Typed switch
    {
        long number when number >= least && number <= most => (int)number,
        double real when real >= least && real <= most && double.IsInteger(real) => (int)real,
        long or double => throw Error(FormattableString.Invariant($"Give a whole number from {least} to {most}.")),
        _ => throw Expected("a whole number"),
    };

    /// <summary>A finite number.</summary>
    public double Real() => Typed switch
    {
        long number => number,
        double real when double.IsFinite(real) => real,
        _ => throw Expected("a number"),
    };

    /// <summary>Null, a bool, a long, a double or a string.</summary>
    public object? Value() => Node switch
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
    internal string Suggest(IEnumerable<string> known) => Node is YamlScalar { IsExpanded: false } scalar
        ? Spelling.Suggest(scalar.Text, known)
        : $"Use one of: {string.Join(", ", known)}.";

    /// <summary>The items of a list.</summary>
    public List<Setting> Items()
    {
        var list = Node as YamlList ?? throw Expected("a list");
        List<Setting> items = [];
        foreach (var item in list.Items)
        {
            items.Add(new Setting(Document, this, $"[{items.Count}]", item.Line, item));
        }

        return items;
    }

    /// <summary>The items of a list, or a lone scalar as a list of one.</summary>
    public List<Setting> OneOrMore() => Node is YamlScalar ? [this] : Items();

    /// <summary>One name, or a list of them.</summary>
    public List<string> Names() => OneOrMore().ConvertAll(item => item.Name());

    /// <summary>The entries of a map in their order. A key with no value counts as an empty map.</summary>
    public List<Setting> Entries()
    {
        List<Setting> entries = [];
        foreach (var entry in IsNull ? [] : (Node as YamlMap ?? throw Expected("a map of keys and values")).Entries)
        {
            entries.Add(new Setting(Document, this, entry.Key, entry.Line, entry.Value));
        }

        return entries;
    }

    /// <summary>The entries of a map of tables, columns or files, whose names ignore case.</summary>
    internal List<Setting> NamedEntries()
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

    /// <summary>Refuses any other key than these, and names the nearest.</summary>
    public Setting Only(params string[] keys)
    {
        _ = As(new Shape("", keys) { HoldsSecret = true });
        return this;
    }

    /// <summary>The setting of a key that must have a value.</summary>
    public Setting Required(string key) => this[key] ?? throw Error($"The key '{key}' needs a value. Add it.");

    /// <summary>A database as <c>db</c> names one: a full path or a URL.</summary>
    public string Database() => DatabaseReader.Read(this);

    /// <summary>The full path for one that is written from the config's folder.</summary>
    public string FullPath() => Document.Resolve(Name());

    /// <summary>An http or https address.</summary>
    public Uri Url() => Uri.TryCreate(Name().Trim(), UriKind.Absolute, out var url) && ModelEndpoint.IsUsable(url)
        ? url
        : throw Error(ModelEndpoint.UrlRule);

    /// <summary>What may be written, by table, as <c>mcp.allow</c> says it.</summary>
    public IReadOnlyDictionary<string, Permission> Policy() => WritebackReader.ReadPolicy(this);

    /// <summary>The service that <c>url</c>, <c>model</c>, <c>apiKeyEnv</c> and <c>timeoutMs</c> name.</summary>
    public ModelEndpoint Endpoint() => EndpointReader.Read(this);

    internal Section As(Shape shape) => new(this, shape);

    private string At(string problem) => _parent is null ? problem : $"{Path}: {problem}";

    private LatticeException Expected(string kind) => Error($"Expected {kind}, but found " + Node switch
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
