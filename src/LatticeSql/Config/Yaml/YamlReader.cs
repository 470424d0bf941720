using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace LatticeSql.Config.Yaml;

/// <summary>Builds nodes from the parser's events, and stops as soon as they pass a limit.</summary>
internal sealed class YamlReader
{
    private const string CoreTag = "tag:yaml.org,2002:";

    private readonly string _path;
    private readonly string _text;
    private readonly ConfigLimits _limits;
    private readonly Variables? _variables;
    private readonly SteadyScanner _scanner;
    private readonly Parser _parser;
    private readonly Dictionary<string, Anchored> _anchors = [];
    private int _line = 1;

    // The totals count an alias as a copy of its anchor, since that is what later passes walk.
    private long _nodes;
    private long _characters;
    private int _deepest;

    private YamlReader(string path, string text, ConfigLimits limits, Variables? variables)
    {
        (_path, _text, _limits, _variables) = (path, text, limits, variables);
        _scanner = new SteadyScanner(text);
        _parser = new Parser(_scanner);
    }

    private Origin Here => new(_path, _line);

    /// <summary>The one document in clean text, or null if there is none.</summary>
    public static YamlNode? Read(string path, string text, ConfigLimits limits, Variables? variables) =>
        new YamlReader(path, text, limits, variables).ReadStream();

    private YamlNode? ReadStream()
    {
        RefuseControlCharacters();
        YamlNode? root = null;
        Next();
        while (Next() is DocumentStart)
        {
            var node = ReadNode(Next(), depth: 0);
            if (node is not YamlScalar { Value: null })
            {
                root = root is null ? node : throw new ConfigException(
                    _path, node.Line, "A second YAML document starts here. Remove the '---' line above it.");
            }

            Next();
        }

        return root;
    }

    // The parser would take a NUL for the end of the file, and drop the rest without a word.
    private void RefuseControlCharacters()
    {
        for (var at = 0; at < _text.Length; at++)
        {
            if (_text[at] is < ' ' and not ('\t' or '\n'))
            {
                throw new ConfigException(_path, TextFile.LineAt(_text, at),
                    $"The line holds the control character U+{(int)_text[at]:X4}. Remove it; YAML is plain text.");
            }
        }
    }

    private ParsingEvent? Next()
    {
        try
        {
            var current = _parser.MoveNext() ? _parser.Current : null;
            _line = (int)(current?.Start.Line ?? _line);
            return current;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Some malformed input makes the parser throw more than its own exception.
            throw SyntaxAdvice.Explain(_path, _text, error, _line, (int)_scanner.CurrentPosition.Line);
        }
    }

    private YamlNode ReadNode(ParsingEvent? current, int depth)
    {
        if (current is AnchorAlias alias)
        {
            return Follow(alias, depth);
        }

        var start = current as NodeEvent ?? throw Here.Error("This is not valid YAML. A value is missing here.");
        var (nodes, characters, deepest) = (_nodes, _characters, _deepest);
        _deepest = 0;
        Count(nodes: 1, characters: 0, start is Scalar ? depth : depth + 1);
        var tag = TagOf(start);
        YamlNode node = start switch
        {
            Scalar scalar => ReadScalar(scalar, tag),
            SequenceStart => ReadList(depth + 1),
            _ => ReadMap(depth + 1),
        };
        if (!start.Anchor.IsEmpty)
        {
            _anchors[start.Anchor.Value] = new(node, _nodes - nodes, _characters - characters, _deepest - depth);
        }

        _deepest = Math.Max(_deepest, deepest);
        return node;
    }

    // Errors name neither an alias nor a tag: either may be an unquoted password that starts with * or !.
    private YamlNode Follow(AnchorAlias alias, int depth)
    {
        var anchored = _anchors.GetValueOrDefault(alias.Value.Value) ?? throw Here.Error(
            "This alias has no finished anchor above it. Define &name before *name, or quote text that starts with *.");
        Count(anchored.Nodes, anchored.Characters, depth + anchored.Height);
        return anchored.Node;
    }

    private string? TagOf(NodeEvent start) => start.Tag.IsEmpty ? null : start.Tag.Value switch
    {
        "!" or CoreTag + "str" => "str",
        CoreTag + "int" or CoreTag + "float" or CoreTag + "bool" or CoreTag + "null" or CoreTag + "map"
            or CoreTag + "seq" => start.Tag.Value[CoreTag.Length..],
        _ => throw Here.Error("YAML tags are not supported. Put text that starts with ! in quotes."),
    };

    private YamlScalar ReadScalar(Scalar scalar, string? tag)
    {
        var isExpanded = _variables is not null && Variables.AppearIn(scalar.Value);
        var text = isExpanded ? _variables!.Expand(scalar.Value, Here) : scalar.Value;
        CountText(text);
        var isText = tag is null ? scalar.Style != ScalarStyle.Plain : tag == "str";
        var value = isText ? text : CoreSchema.Resolve(text);

        // A variable that holds the word "null" is still set.
        return new YamlScalar(_line, text, isExpanded && text.Length > 0 ? value ?? text : value, isExpanded);
    }

    private YamlList ReadList(int depth)
    {
        var line = _line;
        List<YamlNode> items = [];
        while (Next() is not SequenceEnd and var item)
        {
            items.Add(ReadNode(item, depth));
        }

        return new YamlList(line, items);
    }

    private YamlMap ReadMap(int depth)
    {
        var map = new MapBuilder(_path, _line);
        while (Next() is not MappingEnd and var key)
        {
            var line = _line;
            var entry = new YamlEntry(ReadKey(key, depth), line, ReadNode(Next(), depth));
            if (key is Scalar { Value: "<<", Style: ScalarStyle.Plain })
            {
                map.Merge(entry);
            }
            else
            {
                map.Add(entry);
            }
        }

        return map.Build();
    }

    private string ReadKey(ParsingEvent? key, int depth)
    {
        if (key is Scalar { Anchor.IsEmpty: true } scalar)
        {
            Count(nodes: 1, characters: 0, depth);
            CountText(scalar.Value);

            // To YAML a no-break space is a letter, so it would quietly become part of a column's name.
            return scalar is { Style: ScalarStyle.Plain, Value: [var first, ..] } && char.IsWhiteSpace(first)
                ? throw Here.Error(SyntaxAdvice.PlainSpaces)
                : scalar.Value;
        }

        if (key is MappingStart)
        {
            throw Here.Error(SyntaxAdvice.QuotePatterns);
        }

        return ReadNode(key, depth) is YamlScalar { IsExpanded: false } named
            ? named.Text
            : throw Here.Error("A key must be plain text. Put it in quotes if it starts with a symbol.");
    }

    private void CountText(string text)
    {
        Count(nodes: 0, text.Length, depth: 0);
        if (text.Contains('\0'))
        {
            throw Here.Error("Text cannot hold a NUL character. For a backslash, use single quotes.");
        }
    }

    private void Count(long nodes, long characters, int depth)
    {
        _nodes += nodes;
        _characters += characters;
        _deepest = Math.Max(_deepest, depth);
        if (_limits.Objection(_nodes, _characters, depth) is { } objection)
        {
            throw Here.Error(objection);
        }
    }

    private sealed record Anchored(YamlNode Node, long Nodes, long Characters, int Height);
}
