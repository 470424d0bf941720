namespace LatticeSql.Config.Yaml;

/// <summary>A value of the config. An alias is the very node of its anchor, so it may stand in many places.</summary>
internal abstract class YamlNode(int line)
{
    public int Line => line;
}

internal sealed class YamlScalar(int line, string text, object? value, bool isExpanded) : YamlNode(line)
{
    /// <summary>The characters, with variables expanded.</summary>
    public string Text => text;

    /// <summary>What the text stands for: null, a bool, a long, a double or a string.</summary>
    public object? Value => value;

    /// <summary>Whether a variable had a part in the text, which may then be a secret.</summary>
    public bool IsExpanded => isExpanded;
}

internal sealed class YamlList(int line, IReadOnlyList<YamlNode> items) : YamlNode(line)
{
    public IReadOnlyList<YamlNode> Items => items;
}

/// <summary>A map in the order written, with its merge keys resolved.</summary>
internal sealed class YamlMap(int line, IReadOnlyList<YamlEntry> entries) : YamlNode(line)
{
    public IReadOnlyList<YamlEntry> Entries => entries;
}

internal sealed record YamlEntry(string Key, int Line, YamlNode Value);
