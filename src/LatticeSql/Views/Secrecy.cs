using LatticeSql.Rendering;
using LatticeSql.Rendering.Plans;
using LatticeSql.Rendering.Sources;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Views;

/// <summary>Which tables and files hold protected or decrypted values.</summary>
internal sealed class Secrecy
{
    private readonly HashSet<string> _protected = new(SqlName.Comparer);
    private readonly HashSet<string> _viewsOfProtected = new(SqlName.Comparer);

    /// <summary>For the owner, from whom only decrypted values are kept.</summary>
    public static Secrecy OfOwner { get; } = new();

    public static async Task<Secrecy> OfAgentAsync(Store store, Session session, CancellationToken cancellationToken)
    {
        var (secrecy, schema) = (new Secrecy(), store.Database.Schema);
        secrecy._protected.UnionWith(
            store.Definitions.Contexts.Where(context => context.Protected).Select(context => context.Table));
        secrecy._protected.UnionWith(
            store.Definitions.Tables.Where(table => table.IsProtected).Select(table => table.Name));

        List<TableInfo> views = [];
        foreach (var name in secrecy._protected.Count == 0 ? [] : await schema.TablesAsync(session, cancellationToken))
        {
            if (await schema.DescribeAsync(session, name, cancellationToken) is { Kind: not TableKind.Table } view)
            {
                views.Add(view);
            }
        }

        // A view may read another view.
        while (views.Find(view => !secrecy.Guards(view.Name) && secrecy.IsMentionedIn(view.Sql)) is { } next)
        {
            secrecy._viewsOfProtected.Add(next.Name);
        }

        return secrecy;
    }

    /// <summary>Whether a table is protected, or is a view that may read one that is.</summary>
    public bool Guards(string table) => _protected.Contains(table) || _viewsOfProtected.Contains(table);

    /// <summary>Whether a file of an entity's folder, as it is on disk, must not be handed out.</summary>
    public bool Withholds(ContextDefinition context, string name)
    {
        var parts = context.Combined is { } combined && combined.OutputFile == name
            ? context.Files.Where(file => !combined.Exclude.Contains(file.Name))
            : context.Files.Where(file => file.Name == name);
        return parts.Any(file => file.Decrypt || Reaches(file.Source));
    }

    /// <summary>The same for the files that stand by themselves.</summary>
    public bool Withholds(WholePart part) => part switch
    {
        ListingPart listing => listing.Decrypts
            || Guards(listing.Table.Name)
            || listing.Inputs.Routes.Exists(route => Guards(route.Table.Name))
            || (listing.Inputs.AreUnknown && listing.Table.Relations.Any(relation => Guards(relation.Table))),
        MultiPart multi => multi.Tables.Any(Guards),
        _ => true,
    };

    /// <summary>Definitions whose files decrypt nothing, without the files that read protected rows.</summary>
    public Definitions Censor(Definitions definitions) => definitions with
    {
        Contexts =
        [
            .. definitions.Contexts.Select(context => context with
            {
                Files =
                [
                    .. context.Files.Where(file => !Reaches(file.Source))
                        .Select(file => file with { Decrypt = false }),
                ],
            }),
        ],
    };

    // A relation to a protected table gives no rows in the first place.
    private bool Reaches(Source source) => source switch
    {
        EnrichedSource enriched => enriched.Include.Any(part => Reaches(part.Value)),
        ManyToManySource linked when Guards(linked.JunctionTable) => true,
        RelationSource relation => _viewsOfProtected.Contains(relation.Table),
        SqlSource sql when IsMentionedIn(sql.Query) => true,
        OpaqueSource opaque => opaque.DependsOn.Any(Guards),
        _ => false,
    };

    private bool IsMentionedIn(string sql) => _protected.Count > 0 && SqlLexer.Tokens(sql).Any(IsGuardedName);

    private bool IsGuardedName(SqlToken token) => Guards(token.Value);
}
