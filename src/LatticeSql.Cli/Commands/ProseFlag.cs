using System.CommandLine;

namespace LatticeSql.Cli.Commands;

/// <summary>A flag for people's own words, which may be empty or look like a flag.</summary>
internal sealed class ProseFlag : Option<string>
{
    /// <summary>No argument of a process can have it.</summary>
    private const char Shield = '\0';

    public ProseFlag(string name, string description)
        : base(name)
    {
        (HelpName, Description) = ("text", description);
        CustomParser = result => result.Tokens[^1].Value.TrimStart(Shield);
    }

    /// <summary>
    /// Marks the values of such flags. The parser would split <c>-c: a note</c> into a flag and its value.
    /// </summary>
    public static List<string> Protect(Command command, string[] arguments)
    {
        List<string> shielded = [];
        for (var i = 0; i < arguments.Length; i++)
        {
            var parts = arguments[i].Split('=', 2);
            if (command.Options.OfType<ProseFlag>().Any(flag => flag.Name == parts[0])
                && (parts.Length == 2 || i + 1 < arguments.Length))
            {
                shielded.AddRange(parts[0], Shield + (parts.Length == 2 ? parts[1] : arguments[++i]));
            }
            else
            {
                command = command.Subcommands.FirstOrDefault(inner => inner.Name == arguments[i]) ?? command;
                shielded.Add(arguments[i]);
            }
        }

        return shielded;
    }
}
