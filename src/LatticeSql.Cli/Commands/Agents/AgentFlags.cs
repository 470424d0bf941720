using System.CommandLine;

namespace LatticeSql.Cli.Commands.Agents;

/// <summary>The flags that the runtime's commands share.</summary>
internal static class AgentFlags
{
    public static Option<string> Agent { get; } = Flags.Text("--agent", "slug", "The agent.");

    public static Option<string> Limit { get; } = Flags.Text("--limit", "count", "Show no more than this many.");

    public static ProseFlag Text { get; } = new("--text", "The text; - or none reads standard input.");

    public static Option<bool> Wait { get; } = Flags.Switch("--wait", "Wait until a worker has ended it, and show it.");

    public static Argument<string> Id { get; } = new("id") { Description = "Its id, or the start of that." };
}
