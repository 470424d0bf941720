using System.Text;

namespace LatticeSql;

internal static class Unicode
{
    /// <summary>
    /// Normalizes any text. What is not a character, and would make .NET refuse it all, becomes U+FFFD.
    /// </summary>
    public static string Normalize(string text, NormalizationForm form) => Ascii.IsValid(text)
        ? text
        : Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)).Replace('\uFFFE', '\uFFFD').Normalize(form);
}
