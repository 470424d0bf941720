using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

/// <summary>
/// The scripts ask the tool each time, so they outlast its updates. With no answer, files are offered.
/// </summary>
internal static class CompletionCommand
{
    /// <summary>What a script calls, with the words so far. The last is the one that is being typed.</summary>
    public const string Question = "__complete";

    private const string Bash = $$"""
        _lattice() {
          COMPREPLY=($(lattice {{Question}} "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null))
        }
        complete -o default -F _lattice lattice
        """;

    private const string Zsh = $$"""
        _lattice() {
          local -a found=($(lattice {{Question}} "${(@)words[2,CURRENT]}" 2>/dev/null))
          (( $#found )) && compadd -a found || _files
        }
        compdef _lattice lattice
        """;

    private const string Fish = $"""
        function __lattice_words
          set -l typed (commandline -ct)
          lattice {Question} (commandline -opc)[2..] "$typed" 2>/dev/null
        end
        complete -c lattice -n 'test -n "$(__lattice_words)"' -f -a '(__lattice_words)'
        """;

    private static readonly Argument<string> Shell = new("shell") { Description = "bash, zsh or fish." };

    public static Command Create()
    {
        var command =
            new Command("completion", "Print a script that completes commands and flags in a shell.") { Shell };
        command.SetAction(parsed =>
            Out.Line(
                Flags.Choose("The shell", parsed.Positional(Shell)!, ("bash", Bash), ("zsh", Zsh), ("fish", Fish))));
        return command;
    }

    public static IEnumerable<string> Answer(Command root, string[] words)
    {
        var (before, typed) = (words.SkipLast(1).ToList(), words.LastOrDefault() ?? "");
        var command = before.Aggregate(
            root, (outer, word) => outer.Subcommands.FirstOrDefault(inner => inner.Name == word) ?? outer);
        var asking = command.Options.FirstOrDefault(flag => flag.Arity.MinimumNumberOfValues > 0
            && flag.Aliases.Append(flag.Name).Contains(before.LastOrDefault()));
        var known = asking is not null ? asking.HelpName?.Contains('|') == true ? asking.HelpName.Split('|') : []
            : typed.StartsWith('-') ? command.Options.Select(flag => flag.Name).Append("--help").Distinct()
            : command.Subcommands.Select(inner => inner.Name);
        return known.Where(word => word.StartsWith(typed, StringComparison.Ordinal));
    }
}
