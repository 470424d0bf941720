using LatticeSql.Knowledge.Tools;
using Microsoft.Extensions.AI;

namespace LatticeSql;

/// <summary>The knowledge base's tools, for any <see cref="IChatClient"/> and for the MCP server.</summary>
public static class KnowledgeTools
{
    /// <summary>
    /// <c>kb_search</c>, <c>kb_get</c> and <c>kb_graph</c>, and as far as <see cref="KnowledgeOptions.Allow"/> goes
    /// <c>kb_save</c> and <c>kb_delete</c>.
    /// </summary>
    public static IReadOnlyList<AIFunction> Create(KnowledgeBase knowledge)
    {
        var (db, reads, writes) = (knowledge.Db, new ReadTools(knowledge), new WriteTools(knowledge));
        List<AIFunction> tools =
        [
            LatticeTools.Define(db, "kb_search", reads.SearchAsync, isReadOnly: true),
            LatticeTools.Define(db, "kb_get", reads.GetAsync, isReadOnly: true),
            LatticeTools.Define(db, "kb_graph", reads.GraphAsync, isReadOnly: true),
        ];
        if ((knowledge.Options.Allow & (WriteOperations.Insert | WriteOperations.Update)) != 0)
        {
            tools.Add(LatticeTools.Define(db, "kb_save", writes.SaveAsync, isReadOnly: false));
        }

        if (knowledge.Options.Allow.HasFlag(WriteOperations.Delete))
        {
            tools.Add(LatticeTools.Define(db, "kb_delete", writes.DeleteAsync, isReadOnly: false));
        }

        return tools;
    }

    /// <summary>The text of the <c>/research</c> skill, which teaches an agent the tool's commands.</summary>
    /// <param name="command">How a shell starts them.</param>
    internal static string Skill(string command = "lattice kb") => ResearchSkill.Text(command);
}
