using System.CommandLine;
using LatticeSql.Reports;

namespace LatticeSql.Cli.Commands;

/// <summary>Flags that name a moment.</summary>
internal static class TimeFlags
{
    /// <summary>
    /// A day or a time that starts with its year, in UTC unless it says otherwise, or a span from now such as 7d.
    /// </summary>
    /// <param name="parsed">The command.</param>
    /// <param name="option">The flag.</param>
    /// <param name="isAhead">Whether a span leads into the future.</param>
    public static DateTimeOffset? Time(this ParseResult parsed, Option<string> option, bool isAhead = false) =>
        parsed.GetValue(option) is not { } text ? null
        : (isAhead ? Window.End(text, DateTimeOffset.UtcNow) : Window.Start(text, DateTimeOffset.UtcNow))
            ?? throw new LatticeException($"{option.Name} cannot be '{text}'. {Window.Rule}");
}
