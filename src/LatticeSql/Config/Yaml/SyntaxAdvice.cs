using YamlDotNet.Core;

namespace LatticeSql.Config.Yaml;

/// <summary>Explains a syntax error by the slip that usually causes it. It never quotes the line, which may be secret.</summary>
internal static class SyntaxAdvice
{
    public const string QuotePatterns =
        "YAML reads an unquoted {{ as the start of a map. Put the whole value in quotes, as in \"{{name}}\".";

    private const string General =
        "Check the indentation, the space after each colon, and that quotes and brackets are closed, here and " +
        "on the line before. Put text that holds ': ' or starts with a symbol in quotes.";

    public static ConfigException Explain(string path, string text, Exception error, int lastLine)
    {
        var lines = text.Split('\n');
        var yaml = error as YamlException;
        var first = (int)Math.Clamp(yaml?.Start.Line ?? lastLine, 1, lines.Length);
        var last = (int)Math.Clamp(yaml?.End.Line ?? lastLine, first, lines.Length);
        foreach (var line in (int[])[first, last, Math.Min(last + 1, lines.Length), Math.Min(lastLine, first)])
        {
            if (SlipIn(lines[line - 1]) is { } remedy)
            {
                return new ConfigException(path, line, $"This is not valid YAML. {remedy}");
            }
        }

        var detail = yaml is null ? "" : $" {yaml.Message.TrimEnd('.')}.";
        return new ConfigException(path, first, $"This is not valid YAML.{detail} {General}");
    }

    private static string? SlipIn(string line)
    {
        var content = line.TrimStart();
        var indent = line[..^content.Length];
        if (content is "" or ['#', ..])
        {
            return null;
        }

        if (indent.Trim(' ').Length > 0)
        {
            return indent.Contains('\t')
                ? "The line is indented with a tab. Indent with spaces."
                : "The line is indented with no-break or other special spaces. Indent with ordinary spaces.";
        }

        if (line.StartsWith("<<<<<<<", StringComparison.Ordinal) || line == "=======")
        {
            return "The file holds the marks of a merge conflict. Resolve the conflict.";
        }

        var bare = WithoutQuoted(content);
        if (bare.Contains("{{", StringComparison.Ordinal) || bare.Contains("{%", StringComparison.Ordinal))
        {
            return QuotePatterns;
        }

        if (bare.IndexOf("${", StringComparison.Ordinal) is > 0 and var variable && bare.IndexOfAny(['{', '[']) < variable)
        {
            return "Inside { } or [ ] a variable needs quotes, as in \"${NAME}\".";
        }

        return null;
    }

    private static string WithoutQuoted(string line)
    {
        var bare = line.ToCharArray();
        var quote = '\0';
        for (var at = 0; at < line.Length; at++)
        {
            if (quote != '\0')
            {
                quote = line[at] == quote ? '\0' : quote;
                bare[at] = ' ';
            }
            else if (line[at] is '"' or '\'')
            {
                quote = line[at];
            }
            else if (line[at] == '#' && at > 0 && line[at - 1] == ' ')
            {
                return new string(bare, 0, at);
            }
        }

        return new string(bare);
    }
}
