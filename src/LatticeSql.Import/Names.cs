using System.Text;

namespace LatticeSql.Import;

/// <summary>Headers as the names of columns.</summary>
internal static class Names
{
    /// <summary>The same for names that differ only in case, spacing, hyphens and underscores.</summary>
    public static string Fold(string name) =>
        string.Concat(Tidy(name).ToLowerInvariant().Where(c => c is not ('_' or '-')));

    public static bool Among(IEnumerable<string> names, string name) => names.Any(other => Fold(other) == Fold(name));

    /// <summary>As it is written, with an underscore for white space, so that a template can name it.</summary>
    public static string Tidy(string name)
    {
        // The round trip mends half a surrogate pair, at which normalizing would throw.
        var sound = Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(name)).Replace('\uFFFE', ' ').Normalize();
        var spaced = string.Concat(sound.Select(c => char.IsControl(c) || c is '\uFEFF' or '\u200B' ? ' ' : c));
        return string.Join('_', spaced.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
    }

    /// <summary><c>BillingPostalCode</c> and <c>billing postal code</c> as the same three words.</summary>
    public static string[] Words(string name) => string.Concat(name.Select((c, i) =>
            !char.IsLetter(c) ? " " : i > 0 && char.IsUpper(c) && char.IsLower(name[i - 1]) ? $" {c}" : $"{c}"))
        .ToLowerInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public static string Sql(string name) => $"\"{name.Replace("\"", "\"\"")}\"";

    /// <summary>A value or a name for a message: on one line, and short.</summary>
    public static string Quote(string text)
    {
        const int Longest = 60;
        var start = string.Concat(text.EnumerateRunes().Take(Longest)).ReplaceLineEndings(" ");
        return $"'{start}{(text.EnumerateRunes().Skip(Longest).Any() ? "…" : "")}'";
    }
}
