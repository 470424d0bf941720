using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace LatticeSql.Cli.Commands;

/// <summary>The usual help, and then the command's line of <c>Examples.txt</c>.</summary>
internal sealed class HelpWithExample : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    /// <summary>For a group of commands, that of the first of them in the file.</summary>
    /// <param name="name">Such as <c>lattice kb get</c>.</param>
    public static string? ExampleOf(string name)
    {
        using var examples = new StreamReader(typeof(HelpWithExample).Assembly.GetManifestResourceStream("Examples")!);
        return Array.Find(
            examples.ReadToEnd().ReplaceLineEndings("\n").Split('\n'),
            line => $"{line} ".StartsWith($"{name} ", StringComparison.Ordinal));
    }

    public override int Invoke(ParseResult parseResult)
    {
        var status = new HelpAction().Invoke(parseResult);
        var example = ExampleOf(Flags.NameOf(parseResult.CommandResult));
        parseResult.InvocationConfiguration.Output.WriteLine($"Example:{Environment.NewLine}  {example}");
        return status;
    }
}
