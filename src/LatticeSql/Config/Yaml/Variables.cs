using System.Text;

namespace LatticeSql.Config.Yaml;

/// <summary>Expands <c>${NAME}</c> and <c>${NAME:-default}</c>. A variable's value is never scanned again.</summary>
internal sealed class Variables(Func<string, string?> lookUp)
{
    private const int DeepestDefault = 8;

    /// <summary>Whether the text has anything to expand.</summary>
    public static bool AppearIn(string text) => text.Contains("${", StringComparison.Ordinal);

    public string Expand(string text, Origin origin) => Expand(text, origin, depth: 0);

    private string Expand(string text, Origin origin, int depth)
    {
        var result = new StringBuilder();
        for (var at = 0; at < text.Length; at++)
        {
            switch (text.AsSpan(at))
            {
                case ['$', '$', '{', ..]:
                    result.Append("${");
                    at += 2;
                    break;

                // "${{price}}" is a dollar sign before a column.
                case ['$', '{', ..] and not ['$', '{', '{' or '%', ..]:
                    var close = ClosingBrace(text, at + 1) ?? throw Malformed(origin);
                    result.Append(ValueOf(text[(at + 2)..close], origin, depth));
                    at = close;
                    break;

                default:
                    result.Append(text[at]);
                    break;
            }
        }

        return result.ToString();
    }

    private string ValueOf(string reference, Origin origin, int depth)
    {
        var split = reference.IndexOf(":-", StringComparison.Ordinal);
        var name = split < 0 ? reference : reference[..split];
        if (name.StartsWith("LATTICE_DB:", StringComparison.Ordinal))
        {
            throw origin.Error(
                "Saved connections (${LATTICE_DB:label}) are not supported in this version. " +
                "Set db to the path of a SQLite file.");
        }

        if (!IsName(name) || depth > DeepestDefault)
        {
            throw Malformed(origin);
        }

        var value = lookUp(name);
        if (split >= 0 && string.IsNullOrEmpty(value))
        {
            return Expand(reference[(split + 2)..], origin, depth + 1);
        }

        return value ?? throw origin.Error(
            $"The environment variable {name} is not set. Set it, give a default as ${{{name}:-value}}, " +
            "or write $${ for a literal ${.");
    }

    private static int? ClosingBrace(string text, int open)
    {
        for (int at = open, depth = 0; at < text.Length; at++)
        {
            depth += text[at] == '{' ? 1 : text[at] == '}' ? -1 : 0;
            if (depth == 0)
            {
                return at;
            }
        }

        return null;
    }

    private static bool IsName(string name)
    {
        foreach (var character in name)
        {
            if (!char.IsAsciiLetterOrDigit(character) && character != '_')
            {
                return false;
            }
        }

        return name.Length > 0 && !char.IsAsciiDigit(name[0]);
    }

    private static LatticeException Malformed(Origin origin) => origin.Error(
        "A '${' here does not start a variable. Write ${NAME} or ${NAME:-default}, or $${ for a literal ${.");
}
