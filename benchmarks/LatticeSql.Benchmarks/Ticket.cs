namespace LatticeSql.Benchmarks;

/// <summary>A row of the table that every benchmark uses.</summary>
public sealed record Ticket(string Id, string AgentId, string Title, string? Notes, int Priority, double Hours)
{
    private const int PerAgent = 50;

    /// <summary>Both ids ascend, so that indexes only grow at their ends and the disk hides little.</summary>
    public static Ticket Numbered(int n) =>
        new($"t{n:D9}", $"a{n / PerAgent:D7}", "Fix the login page", "It fails after a reset.", n % 5, 1.5);
}
