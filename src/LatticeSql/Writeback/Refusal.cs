using LatticeSql.Storage;

namespace LatticeSql.Writeback;

/// <summary>Why what an agent wrote is not stored, and how to put it right, in words for the agent.</summary>
internal sealed class Refusal(string message) : LatticeException(message)
{
    private const int LongestQuoted = 80;

    /// <summary>What the agent wrote, cut short and on one line, as a code span.</summary>
    public static string Quote(string? text, int longest = LongestQuoted)
    {
        var shown = ValueText.Cut(text ?? "null", longest);
        var line = string.Create(shown.Length, shown.Replace('`', '\''), static (line, text) =>
        {
            for (var i = 0; i < line.Length; i++)
            {
                line[i] = char.IsControl(text[i]) ? ' ' : text[i];
            }
        });
        return line.Length == 0 ? "an empty value" : $"`{line}{(shown.Length < text?.Length ? "…" : "")}`";
    }

    /// <summary>Whether an error is the verdict on one write, so that trying again would only repeat it.</summary>
    public static bool Covers(Exception error) => error is LatticeException { IsTransient: false }
        and not Writes.KeyException && !DatabaseException.IsOutage(error);
}
