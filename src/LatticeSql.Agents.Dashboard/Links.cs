namespace LatticeSql.Agents.Dashboard;

internal static class Links
{
    public const string Queue = "/queue";
    public const string Workflows = "/workflows";
    public const string Spend = "/spend";
    public const string Channels = "/channels";

    public static string ToTask(string id, string? run = null) => PageRequest.Link(Queue, ("task", id), ("run", run));

    public static string ToWorkflowRun(string id) => PageRequest.Link(Workflows, ("run", id));
}
