using System.CommandLine;
using System.CommandLine.Help;
using System.Reflection;
using LatticeSql.Cli.Commands.Agents;
using LatticeSql.Cli.Commands.Graph;
using LatticeSql.Cli.Commands.Knowledge;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

/// <summary>All of the tool's commands, and the reading of a command line.</summary>
internal sealed class CommandTree
{
    private readonly Option<bool> _version = new("--version", "-v") { Description = "Show the version." };
    private readonly Command _graph = GraphCommand.Create();

    public CommandTree()
    {
        Root =
            new Command("lattice", "Keeps a tree of small Markdown files in step with a SQL database, for AI agents.")
        {
            new HelpOption("--help", "-h") { Action = new HelpWithExample() },
            _version,
            InitCommand.Create(),
            CheckCommand.Create(),
            RenderCommand.Create(),
            SyncCommand.Create(),
            WatchCommand.Create(),
            ReconcileCommand.Create(),
            StatusCommand.Create(),
            QueryCommand.Create(),
            SearchCommand.Create(),
            ContextCommand.Create(),
            RewardCommand.Create(),
            HistoryCommand.Create(),
            UndoCommand.Create(),
            ConflictsCommand.Create(),
            KnowledgeCommand.Create(),
            _graph,
            AgentsCommand.Create(),
            McpCommand.Create(Served.Project),
            ServeCommand.Create(Served.Project),
            SetupCommand.Create(),
            HookCommand.Create(),
            ImportCommand.Create(),
            SeedCommand.Create(),
            ReportCommand.Create(),
            GenerateCommand.Create(),
            CopyCommand.Create(),
            UntrackCommand.Create(),
            CompletionCommand.Create(),
            SelfUpdateCommand.Create(),
        };
        Root.SetAction(Greet);
    }

    public Command Root { get; }

    public static InvocationConfiguration Plainly =>
        new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };

    // Without response files, a value that starts with @ stays a value.
    public ParseResult Parse(string[] arguments) => Root.Parse(
        ProseFlag.Protect(Root, GraphCommand.Complete(_graph, arguments)),
        new ParserConfiguration { ResponseFileTokenReplacer = null });

    public void Explain(ParseResult mistaken)
    {
        var (command, name) = (mistaken.CommandResult.Command, Flags.NameOf(mistaken.CommandResult));
        var cause = mistaken.UnmatchedTokens is [var stray, ..]
            ? Stray(stray, command)
            : mistaken.Errors[0].Message;
        Out.Error($"{cause} See '{name} --help'.");
        if (command.Subcommands.Count > 0)
        {
            ShowHelp(name.Split(' ')[1..]);
        }
    }

    private static string KindOf(string token, Command command) =>
        token.StartsWith('-') ? "flag" : command.Subcommands.Count > 0 ? "command" : "argument";

    private string Stray(string token, Command command) =>
        command.Options.Any(flag => flag.Aliases.Append(flag.Name).Contains(token))
            ? $"Put '{token}' after the command's name."
            : $"Unknown {KindOf(token, command)} '{token}'." + (
                command == Root && Root.Subcommands.FirstOrDefault(
                    group => group.Subcommands.Any(inner => inner.Name == token)) is { } owner
                    ? $" Did you mean 'lattice {owner.Name} {token}'?"
                    : "");

    private int Greet(ParseResult parsed)
    {
        if (!parsed.GetValue(_version))
        {
            ShowHelp();
            return 1;
        }

        Out.Line(
            typeof(Out).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion);
        return 0;
    }

    private void ShowHelp(params string[] command) => Root.Parse([.. command, "--help"]).Invoke(Plainly);
}
