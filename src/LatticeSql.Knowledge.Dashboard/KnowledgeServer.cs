using LatticeSql.Knowledge.Dashboard;

namespace LatticeSql;

/// <summary>Puts a knowledge base on a <see cref="LatticeServer"/>.</summary>
public static class KnowledgeServer
{
    /// <summary>These options with its tools and its pages.</summary>
    public static ServerOptions WithKnowledge(this ServerOptions options, KnowledgeBase knowledge)
    {
        var parameters = new Dictionary<string, object> { [nameof(DocumentsPage.Knowledge)] = knowledge };
        return options with
        {
            Tools = [.. options.Tools, .. KnowledgeTools.Create(knowledge)],
            Follows = [.. options.Follows, knowledge.Db],
            Pages =
            [
                .. options.Pages,
                new(Links.Documents, "Knowledge", typeof(DocumentsPage))
                {
                    Parameters = parameters,
                    Post = form => RestoreAsync(knowledge, form),
                },
                new(Links.Entities, "Entities", typeof(EntitiesPage)) { Parameters = parameters },
            ],
        };
    }

    private static async Task<PageOutcome> RestoreAsync(KnowledgeBase knowledge, PageRequest form)
    {
        var version = form.Number("version") ?? throw new LatticeException("The form names no version. Load it again.");
        var document = await knowledge.RestoreAsync(form["id"], version, form.CancellationToken);
        return new PageOutcome($"Version {version} is restored.", Links.To(document));
    }
}
