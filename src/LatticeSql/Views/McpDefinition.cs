using LatticeSql.Rendering.Plans;
using LatticeSql.Writeback.Policy;

namespace LatticeSql.Views;

/// <summary>The config's <c>mcp</c>: what a view has unless its options say otherwise.</summary>
internal sealed record McpDefinition
{
    public IReadOnlyDictionary<string, Permission> Allow { get; init; } = new Dictionary<string, Permission>();

    public string? Entity { get; init; }

    public Origin Origin { get; init; } = Origin.Code;

    /// <summary>Throws if the policy names what the database does not have.</summary>
    public Task CheckAsync(Binding binding) => Binding.AtAsync(Origin, "mcp.allow", async () =>
    {
        foreach (var (name, permission) in Allow)
        {
            AgentWrites.Check(await binding.TableAsync(name), permission);
        }

        return true;
    });
}
