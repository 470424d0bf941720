using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text;
using System.Text.RegularExpressions;
using LatticeSql.Cli.Commands;
using LatticeSql.Tests.Manual;

namespace LatticeSql.Cli.Tests;

public sealed class ManualTests
{
    private static readonly CommandTree Tree = new();

    [Fact]
    public void Each_command_has_an_example_that_calls_it() => Assert.All(Walk(Tree.Root, "lattice"), one =>
    {
        var called = Parse(HelpWithExample.ExampleOf(one.Name) ?? throw new InvalidOperationException(one.Name));
        Assert.True(one.Command.Subcommands.Count > 0 || called == one.Command);
    });

    [Fact]
    public void Each_command_line_of_the_manual_parses() => Assert.All(
        from block in Pages.Blocks("sh").Concat(Pages.Blocks("console"))
        from call in Regex.Matches(block.Text.Replace("\\\n", " "), @"(?<=^|[$|] )lattice .*", RegexOptions.Multiline)
        select call.Value,
        line => Assert.Empty(Parse(line).Subcommands));

    [Fact]
    public void The_reference_is_generated_from_the_commands()
    {
        var page = new StringBuilder("""
            # Command reference

            Every command, generated from the code as its `--help` is. [The command line](cli.md) says what
            `--config`, `--output` and `--json` do, and what is printed.

            """);
        foreach (var (name, command) in Walk(Tree.Root, "lattice").Where(one => one.Command.Subcommands.Count == 0))
        {
            var shared = command.Options.Intersect([Flags.Config, Flags.Output, Flags.Json]).ToList();
            var takes = shared is [] ? "" : $" Takes {string.Join(", ", shared.Select(flag => $"`{flag.Name}`"))}.";
            page.Append(
                null, $"\n## {name}\n\n{command.Description}{takes}\n\n    {HelpWithExample.ExampleOf(name)}\n");
            var lines = command.Arguments.Select(Describe).Concat(command.Options.Except(shared).Select(Describe));
            page.Append(lines.Any() ? $"\n{string.Concat(lines)}" : "");
        }

        Repository.AssertGenerated("docs/commands.md", page.ToString());
    }

    private static string Describe(Argument argument) =>
        $"- `{argument.Name.ToUpperInvariant()}`{(argument.Arity.MinimumNumberOfValues == 0 ? ", optional" : "")}: " +
        $"{argument.Description}\n";

    private static string Describe(Option flag) =>
        $"- `{string.Join(", ", flag.Aliases.Append(flag.Name))}" +
        $"{(flag.HelpName is null ? "" : $" <{flag.HelpName}>")}`: {flag.Description}\n";

    private static IEnumerable<(string Name, Command Command)> Walk(Command command, string name) =>
        command.Subcommands.SelectMany(inner => Walk(inner, $"{name} {inner.Name}")).Prepend((name, command));

    /// <summary>The command that a line calls, up to where a shell would take over.</summary>
    private static Command Parse(string line)
    {
        var quoted = Regex.Replace(line, "'([^'\"]*)'|'[^']*'|(\"[^\"]*\")", part => part.Groups[2].Success
            ? part.Value
            : $"\"{part.Value[1..^1].Replace('"', '_')}\"");
        var words = CommandLineParser.SplitCommandLine(quoted).Skip(1)
            .TakeWhile(word => word is not ("#" or "|" or "<" or ">" or ">>" or "&" or "&&"));
        var parsed = Tree.Parse([.. words]);
        Assert.True(parsed.Errors.Count == 0, $"{line}: {string.Join(' ', parsed.Errors)}");
        return parsed.CommandResult.Command;
    }
}
