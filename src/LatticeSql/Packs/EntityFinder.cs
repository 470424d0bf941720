using LatticeSql.Output;
using LatticeSql.Rendering.Plans;
using LatticeSql.Rendering.Sources;
using LatticeSql.Schema;
using LatticeSql.Sync;

namespace LatticeSql.Packs;

/// <summary>An entity, with the folder that a render gives it.</summary>
internal sealed record Entity(ContextPart Context, Row Stored, Placement Place)
{
    public bool IsSameAs(Entity other) => Context.Name == other.Context.Name && Place.Id == other.Place.Id;
}

/// <summary>Finds an entity by what people call it. It needs no rendered tree.</summary>
internal static class EntityFinder
{
    private const int MostSuggested = 2000;
    private const int MostListed = 5;

    public static Task<Plan> PlanAsync(Store store, CancellationToken cancellationToken) =>
        new PlanCompiler(store, outputFolder: "context", cancellationToken).CompileAsync();

    public static async Task<Entity> FindAsync(
        Plan plan, Snapshot snapshot, string slug, Predicate<Entity>? among = null, string? table = null)
    {
        if (plan.Contexts.Count == 0)
        {
            throw new LatticeException("No table has a context to pack. Add one under entityContexts.");
        }

        var wanted = PortablePath.Fold(slug.Replace('\\', '/').Trim('/'));
        var (name, slugified) = (LastPart(wanted), Markdown.Slugify(slug, keepsEveryScript: true));
        List<Entity> near = [];
        List<string> names = [];
        await foreach (var entity in AllAsync(plan, snapshot, table))
        {
            // Entities that ask for one name all get a suffix, which depends on each of them.
            var asked = PortablePath.Fold(LastPart(entity.Place.Name));
            if (name.StartsWith(asked, StringComparison.Ordinal) || asked == slugified || entity.Place.KeyText == slug)
            {
                near.Add(entity);
            }

            names.AddRange(
                names.Count < MostSuggested && among?.Invoke(entity) != false ? [LastPart(entity.Place.Name)] : []);
        }

        var places = near.ConvertAll(entity => entity.Place);
        FolderNames.AddSuffixes(places, plan.Reserved);
        FolderNames.Disambiguate(places, plan.Reserved);
        near.RemoveAll(entity => among?.Invoke(entity) == false);
        Predicate<Placement>[] waysToMatch =
        [
            place => PortablePath.Fold(place.Folder) == wanted,
            place => Names(place.Folder, wanted),
            place => Names(place.Name, wanted),
            place => place.KeyText == slug,
            place => Names(place.Name, slugified),
        ];
        var found = waysToMatch.Select(matches => near.FindAll(entity => matches(entity.Place)))
            .FirstOrDefault(entities => entities.Count > 0);

        // Adding a package must not make the application's own slugs ambiguous.
        if (found?.Exists(entity => !entity.Context.Table.IsManaged) == true)
        {
            found.RemoveAll(entity => entity.Context.Table.IsManaged);
        }

        return found switch
        {
            [var only] => only,
            null => throw new LatticeException(
                $"No entity has the slug or key '{slug}'. {Spelling.Suggest(slug, names)}"),
            _ => throw new LatticeException(
                $"'{slug}' names {found.Count} entities. Give one's folder, such as " +
                $"{string.Join(" or ", found.Take(MostListed).Select(entity => entity.Place.Folder))}."),
        };
    }

    private static bool Names(string folder, string wanted) =>
        ("/" + PortablePath.Fold(folder)).EndsWith("/" + wanted, StringComparison.Ordinal);

    private static string LastPart(string path) => path[(path.LastIndexOf('/') + 1)..];

    private static async IAsyncEnumerable<Entity> AllAsync(Plan plan, Snapshot snapshot, string? table)
    {
        foreach (var context in plan.Contexts.Where(part => table is null || SqlName.Same(part.Table.Name, table)))
        {
            var namer = new EntityNamer(context, snapshot);
            using var cursor = await snapshot.OpenAsync(context.Table, ContextPart.Live);
            while (await cursor.ReadAsync(Snapshot.ReadAtOnce, snapshot.CancellationToken) is { Count: > 0 } rows)
            {
                foreach (var row in rows)
                {
                    yield return new Entity(context, row, namer.Place(row));
                }
            }
        }
    }
}
