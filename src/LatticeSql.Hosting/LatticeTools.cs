using LatticeSql.Hosting.Tools;
using Microsoft.Extensions.AI;

namespace LatticeSql;

/// <summary>Lattice's tools, for any <see cref="IChatClient"/>. The MCP server has the same.</summary>
/// <remarks>
/// A call gives text of at most <see cref="LatticeOptions.AnswerCharacters"/>, or an <see cref="ErrorContent"/> that
/// says how to try again.
/// </remarks>
public static class LatticeTools
{
    /// <summary>Among a tool's additional properties: whether it changes nothing.</summary>
    public const string ReadOnly = "readOnly";

    /// <summary>
    /// <c>schema</c>, <c>query</c>, <c>search</c>, <c>context</c>, <c>write</c>, <c>reward</c> and <c>history</c>.
    /// </summary>
    /// <param name="db">The memory.</param>
    /// <param name="view">Who calls them. By default, as the config's <c>mcp</c> says.</param>
    public static IReadOnlyList<AIFunction> Create(Lattice db, AgentView? view = null)
    {
        view ??= db.View();
        var (schema, reads, writes) = (new SchemaTool(db, view), new ReadTools(db, view), new WriteTools(db, view));
        return
        [
            Define(db, "schema", schema.DescribeAsync, isReadOnly: true),
            Define(db, "query", reads.QueryAsync, isReadOnly: true),
            Define(db, "search", reads.SearchAsync, isReadOnly: true),
            Define(db, "context", reads.ContextAsync, isReadOnly: true),
            Define(db, "write", writes.WriteAsync, isReadOnly: false),
            Define(db, "reward", writes.RewardAsync, isReadOnly: false),
            Define(db, "history", writes.HistoryAsync, isReadOnly: true),
        ];
    }

    /// <summary>A tool of your own, which is checked, bounded and traced like the others.</summary>
    /// <param name="db">Gives the limit.</param>
    /// <param name="name">Its name.</param>
    /// <param name="method">
    /// Returns text, or throws a <see cref="LatticeException"/>. Describe it and its parameters with attributes.
    /// </param>
    /// <param name="isReadOnly">Whether it changes nothing.</param>
    public static AIFunction Define(Lattice db, string name, Delegate method, bool isReadOnly) => new CheckedTool(
        db,
        AIFunctionFactory.Create(method, new AIFunctionFactoryOptions
        {
            Name = name,
            AdditionalProperties = new Dictionary<string, object?> { [ReadOnly] = isReadOnly },
            ExcludeResultSchema = true,
            MarshalResult = (result, _, _) => new(result),
        }));
}
