using YamlDotNet.Core;

namespace LatticeSql.Config.Yaml;

/// <summary>Explains a syntax error by its usual cause. It never quotes the line, which may hold a secret.</summary>
internal static class SyntaxAdvice
{
    public const string QuotePatterns =
        "YAML reads an unquoted {{ as the start of a map. Put the whole value in quotes, as in \"{{name}}\".";

    public const string PlainSpaces = "The line has no-break or other special spaces. Use ordinary spaces.";

    private const string General =
        "Check the indentation, the space after each colon, and that quotes and brackets are closed, here and " +
        "on the line before. Put text that holds ': ' or starts with a symbol in quotes.";

    /// <param name="path">The config's path.</param>
    /// <param name="text">The config's text.</param>
    /// <param name="error">What the parser threw.</param>
    /// <param name="parsed">The line of the last event that was read.</param>
    /// <param name="scanned">The line that the scanner, which runs ahead of the parser, had reached.</param>
    public static ConfigException Explain(string path, string text, Exception error, int parsed, int scanned)
    {
        var lines = text.Split('\n');
        var yaml = error as YamlException;
        scanned = Math.Clamp(scanned, 1, lines.Length);

        // Some errors carry no position of their own, and point at the start of the file.
        var blamed = yaml is null || yaml.Start.Line < parsed ? scanned : (int)Math.Min(yaml.Start.Line, lines.Length);
        var detail = yaml is null ? "" : $" {yaml.Message.TrimEnd('.')}.";
        if (detail.Contains("escape", StringComparison.Ordinal) || detail.Contains("hexadec", StringComparison.Ordinal))
        {
            return Invalid(path, blamed, " In double quotes a backslash starts an escape. Use single quotes.");
        }

        foreach (var line in (int[])[blamed, scanned, blamed - 1])
        {
            // The line above is suspect only if it lost its colon's space, and so ran on into this one.
            var isSuspect = line >= Math.Min(blamed, scanned) || (line > 0 && lines[line - 1].Contains(":\u00a0"));
            if (isSuspect && SlipIn(lines[line - 1]) is { } remedy)
            {
                return Invalid(path, line, $" {remedy}");
            }
        }

        return Invalid(path, blamed, $"{detail} {General}");
    }

    private static ConfigException Invalid(string path, int line, string advice) =>
        new(path, line, $"This is not valid YAML.{advice}");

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
            return indent.Contains('\t') ? "The line is indented with a tab. Indent with spaces." : PlainSpaces;
        }

        if (line.StartsWith("```", StringComparison.Ordinal))
        {
            return "The config stands in a Markdown code fence. Remove the ``` lines.";
        }

        if (line.StartsWith("<<<<<<<", StringComparison.Ordinal) || line == "=======")
        {
            return "The file holds the marks of a merge conflict. Resolve the conflict.";
        }

        var bare = WithoutQuoted(content);
        if (bare.Contains('\u00a0'))
        {
            return PlainSpaces;
        }

        if (bare.Contains("{{", StringComparison.Ordinal) || bare.Contains("{%", StringComparison.Ordinal))
        {
            return QuotePatterns;
        }

        if (bare.Contains(Definitions.InMemory, StringComparison.Ordinal))
        {
            return "A value that ends in a colon needs quotes, as in \":memory:\".";
        }

        var variable = bare.IndexOf("${", StringComparison.Ordinal);
        if (variable > 0 && bare.IndexOfAny(['{', '[']) < variable)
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
