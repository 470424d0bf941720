using YamlDotNet.Core;
using YamlDotNet.Core.Tokens;

namespace LatticeSql.Config.Yaml;

/// <summary>YamlDotNet's scanner, less two faults that make it refuse valid YAML.</summary>
internal sealed class SteadyScanner(TextReader reader) : IScanner
{
    private readonly Scanner _scanner = new(reader);

    public SteadyScanner(string text)
        : this(new StringReader(WithoutIdleTabs(text)))
    {
    }

    public Mark CurrentPosition => _scanner.CurrentPosition;

    public Token? Current => _scanner.Current;

    public bool MoveNext() => _scanner.MoveNext();

    // The parser looks ahead twice after the anchor in "{ a: &x 1, b: 2 }", and the second look would lose the comma.
    public bool MoveNextWithoutConsuming() =>
        _scanner.Current is not (null or StreamEnd) || _scanner.MoveNextWithoutConsuming();

    public void ConsumeCurrent() => _scanner.ConsumeCurrent();

    // The scanner takes a tab for indentation even on a line that is blank or only a comment.
    private static string WithoutIdleTabs(string text) => !text.Contains('\t') ? text : string.Join(
        '\n',
        text.Split('\n').Select(line => line.TrimStart(' ', '\t') switch
        {
            "" => line.Split('\t', 2)[0],
            ['#', ..] when line[0] == '\t' => "",
            _ => line,
        }));
}
