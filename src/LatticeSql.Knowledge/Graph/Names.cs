using System.Security.Cryptography;
using System.Text;

namespace LatticeSql.Knowledge.Graph;

/// <summary>When two names are the same. Keys are stored, so a change here is a change of format.</summary>
internal static class Names
{
    /// <summary>PostgreSQL limits an index entry, and one of ours has three keys.</summary>
    private const int LongestKey = 200;

    /// <summary>A name without its case, its spacing and its choice among Unicode's equivalent forms.</summary>
    public static string Key(string name)
    {
        // What is not a character would make Normalize refuse the whole name.
        var plain = Ascii.IsValid(name)
            ? name.ToLowerInvariant()
            : Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(name)).Replace('\uFFFE', '\uFFFD')
                .Normalize(NormalizationForm.FormKC).ToUpperInvariant().ToLowerInvariant().Replace("ß", "ss");
        var key = string.Join(' ', plain.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return key.Length <= LongestKey ? key : Hash(key);
    }

    /// <summary>How the graph spells a relation: <c>depends on</c> is <c>DEPENDS_ON</c>.</summary>
    public static string Relation(string relation) => Key(relation).ToUpperInvariant().Replace(' ', '_');

    public static string Hash(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    public static string? OrNull(string? text) => string.IsNullOrWhiteSpace(text) ? null : text;

    /// <summary>A user's text as a message may quote it.</summary>
    public static string Brief(string text) => Markdown.Truncate(text.ReplaceLineEndings(" "), 80, "…");
}
