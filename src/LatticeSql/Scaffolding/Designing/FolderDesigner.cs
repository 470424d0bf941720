using LatticeSql.Output;
using LatticeSql.Scaffolding.Reading;

namespace LatticeSql.Scaffolding.Designing;

/// <summary>Designs the folder that each row of one table gets.</summary>
internal sealed class FolderDesigner(SurveyedTable table, TableGraph graph, ColumnChooser columns, List<string> notes)
{
    private readonly UniqueNames _files = new("CONTEXT", "SESSION", "RECEIPTS");
    private readonly QueryWriter _queries = new(graph);

    public static string FileStem(string phrase) => PortablePath.Segment(phrase.Replace(' ', '_').ToUpperInvariant());

    public FolderDesign Design(string root)
    {
        var (label, kind) = (graph.Label(table), Words.Capitalize(table.Singular));
        var identity = table.Key.Count > 0 ? table.Key : graph.To[table].First().References;
        var isReadable = identity.All(part => !graph.IsHidden(part) && !part.IsBinary && Labels.FitsPattern(part));
        var (slug, heading) =
            label.Count > 0 ? (Holes(label), $"{kind}: {Holes(label)}")
            : isReadable ? ($"{table.Singular} {Holes(identity)}", $"{kind} {Holes(identity)}")
            : (null, kind);
        var index = new ListDesign(
            $"{root}/INDEX.md", Words.Capitalize(table.Plural), columns.Spell(table, columns.ForIndex(table)));
        var neighbours = graph.From[table].Select(link => link.Parent)
            .Concat(graph.To[table].SelectMany(link => new[] { link.Child, graph.Across(link)?.Parent }));
        return new FolderDesign(table.Name, root, slug, index)
        {
            OwnFile = Claim(table.Singular),
            Heading = heading,
            Related =
            [
                .. graph.From[table].Select(Parent).Concat(graph.To[table].OrderBy(link => graph.IsJunction(link.Child))
                    .Select(link => graph.Across(link) is { } across ? Linked(link, across) : Children(link)))
                    .OfType<RelatedFile>(),
            ],
            SkipsDeleted = neighbours.Any(neighbour => neighbour?.DeletedAt is not null),
        };
    }

    private static string Holes(IEnumerable<SurveyedColumn> parts) => string.Join(' ', parts.Select(Labels.Hole));

    /// <summary>Null where a source that leads to a parent finds the column by itself.</summary>
    private static string? ParentColumn(Link link) =>
        link.PointsAtKey && (link.Parent.Find("id") ?? link.References[0]) == link.References[0]
            ? null
            : link.References[0].Name;

    private RelatedFile? Parent(Link link)
    {
        var role = graph.Role(link);
        var title = new Title(role, Words.EndsWith(role, link.Parent.Singular) ? null : link.Parent.Singular);
        var shown = columns.ForList(link.Parent, joins: link.IsComposite);
        return link.IsComposite
            ? Queried(link, toParent: true, title with { File = role }, shown)
            : File(
                title with { File = role },
                columns.Spell(link.Parent, shown),
                new ParentDesign(link.Parent.Name, link.Columns[0].Name, ParentColumn(link)));
    }

    private RelatedFile? Children(Link link)
    {
        var role = graph.Role(link);
        var title = (link.Child == table, role) switch
        {
            (true, "parent") => new Title("children"),
            (true, "manager" or "reports to" or "supervisor" or "boss") => new Title("direct reports"),
            _ when role == table.Singular => new Title(link.Child.Plural),
            _ => new Title(link.Child.Plural, $"as {role}"),
        };
        return Rows(link, title, needsQuery: link.IsComposite);
    }

    private RelatedFile? Linked(Link link, Link across)
    {
        var (junction, remote) = (link.Child, across.Parent);

        // "Tracks" says all for playlist_track, but "Posts" does not for likes.
        var ends = $"{table.Singular} {remote.Singular} {graph.Role(link)} {graph.Role(across)}".Split(' ');
        var isPlain = junction.Phrase.Split(' ').Select(Words.Singular)
            .All(word => Array.Exists(ends, end => end.StartsWith(word, StringComparison.Ordinal)));
        var title = new Title(Words.Plural(graph.Role(across)), isPlain ? null : junction.Phrase);

        // A manyToMany source starts from the key, follows single columns, and takes every link for a live one.
        if (link.IsComposite || across.IsComposite || !link.PointsAtKey || junction.DeletedAt is not null)
        {
            return Rows(link, title, link.IsComposite || across.IsComposite || remote.DeletedAt is not null);
        }

        var taken = new UniqueNames(remote.Columns.Select(column => column.Name));
        var payload = junction.Columns.Except([.. link.Columns, .. across.Columns, .. junction.Key])
            .Where(column => !graph.IsHidden(column) && !column.IsBinary)
            .Select(column => new ListColumn(column.Name, Alias(column))).ToList();
        var shown = columns.ForList(remote);
        var (localKey, remoteKey) = (link.Columns[0].Name, across.Columns[0].Name);
        return File(
            title,
            payload.Count == 0
                ? columns.Spell(remote, shown)
                : [.. columns.Spell(shown), .. payload.Select(column => new ListColumn(column.Header ?? column.Key))],
            new JunctionDesign(junction.Name, localKey, remoteKey, remote.Name, ParentColumn(across), payload));

        string? Alias(SurveyedColumn column) =>
            taken.Claim(remote.Find(column.Name) is null ? column.Name : $"{junction.Singular} {column.Name}", " ")
                is var name && name != column.Name ? name : null;
    }

    private RelatedFile? Rows(Link link, Title title, bool needsQuery)
    {
        var shown = columns.ForList(link.Child, link, joins: needsQuery);
        var references = link.PointsAtKey ? null : link.References[0].Name;
        return needsQuery
            ? Queried(link, toParent: false, title, shown)
            : File(
                title,
                columns.Spell(link.Child, shown),
                new ChildrenDesign(link.Child.Name, link.Columns[0].Name, references));
    }

    private RelatedFile? Queried(Link link, bool toParent, Title title, List<Shown> shown)
    {
        if (_queries.Follow(link, toParent, shown) is { } query)
        {
            return File(title, [], query);
        }

        notes.Add(
            $"The folders of '{table.Name}' do not follow {link}: one of its columns is hidden, or has a name that " +
            "no SQL parameter can match.");
        return null;
    }

    private RelatedFile File(Title title, List<ListColumn> shown, SourceDesign source) =>
        new(new ListDesign(Claim(title.File), title.Heading, shown), source);

    private string Claim(string phrase) => _files.Claim(FileStem(phrase), "_") + ".md";

    /// <summary>What a file is called, from a phrase and perhaps another that qualifies it.</summary>
    private sealed record Title(string Subject, string? Detail = null)
    {
        public string File { get; init; } = $"{Subject} {Detail}".TrimEnd();

        public string Heading => Words.Capitalize(Detail is null ? Subject : $"{Subject} ({Detail})");
    }
}
