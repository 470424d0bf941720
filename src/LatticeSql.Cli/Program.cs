using System.CommandLine;
using System.CommandLine.Help;
using System.Reflection;
using System.Runtime.InteropServices;
using LatticeSql.Cli.Commands;
using LatticeSql.Cli.Commands.Agents;
using LatticeSql.Cli.Commands.Graph;
using LatticeSql.Cli.Commands.Knowledge;
using LatticeSql.Cli.Terminal;

const int Interrupted = 130;
const int FileTooLargeSignal = 25;

var version = new Option<bool>("--version", "-v") { Description = "Show the version." };
var graph = GraphCommand.Create();
var root = new Command("lattice", "Keeps a tree of small Markdown files in step with a SQL database, for AI agents.")
{
    new HelpOption("--help", "-h"),
    version,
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
    graph,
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
};
root.SetAction(parsed =>
{
    if (!parsed.GetValue(version))
    {
        ShowHelp();
        return 1;
    }

    Out.Line(typeof(Out).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion);
    return 0;
});

using var stop = new CancellationTokenSource();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);

// A write past a limit on the size of files should fail with a message, and not end the process.
using var onFileTooLarge = OperatingSystem.IsWindows()
    ? null
    : PosixSignalRegistration.Create((PosixSignal)FileTooLargeSignal, signal => signal.Cancel = true);
try
{
    var arguments = ProseFlag.Protect(root, GraphCommand.Complete(graph, args));

    // Without response files, a value that starts with @ stays a value.
    var parsed =
        root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
    if (parsed.Errors is [var mistake, ..])
    {
        var command = parsed.CommandResult.Command;
        var cause = parsed.UnmatchedTokens is [var stray, ..] ? Unknown(stray, command) : mistake.Message;
        Out.Error($"{cause} See '{Flags.NameOf(parsed.CommandResult)} --help'.");
        if (command.Subcommands.Count > 0)
        {
            ShowHelp(Flags.NameOf(parsed.CommandResult).Split(' ')[1..]);
        }

        return 1;
    }

    return await parsed.InvokeAsync(Plainly(), stop.Token);
}
catch (OperationCanceledException) when (stop.IsCancellationRequested)
{
    return Interrupted;
}
catch (Exception error)
{
    Out.Error(error);
    return 1;
}
finally
{
    Out.Flush();
}

// The first signal ends the work at a safe point, and a second one ends the process.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    _ = stop.CancelAsync();
}

void ShowHelp(params string[] command) => root.Parse([.. command, "--help"]).Invoke(Plainly());

string Unknown(string token, Command command) =>
    $"Unknown {(token.StartsWith('-') ? "flag" : command.Subcommands.Count > 0 ? "command" : "argument")} '{token}'.";

static InvocationConfiguration Plainly() =>
    new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
