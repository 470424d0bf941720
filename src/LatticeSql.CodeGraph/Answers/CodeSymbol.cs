using System.Text.Json.Nodes;
using LatticeSql.CodeGraph.Indexing;

namespace LatticeSql;

/// <summary>A function, a method, a class, an interface, or a file's top-level code.</summary>
public sealed class CodeSymbol
{
    private readonly IEnumerable<Tag> _tags;

    internal CodeSymbol(Row row, IEnumerable<Tag> tags)
    {
        (Key, Id, Name, Title) = ((long)row["key"]!, row.Text("id"), row.Text("name"), row.Text("title"));
        (Kind, File, Signature, _tags) = (row.Text("kind"), row.Text("file"), row.Text("signature"), tags);
        (FirstLine, Line, LastLine) =
            ((int)(long)row["first_line"]!, (int)(long)row["line"]!, (int)(long)row["last_line"]!);
    }

    /// <summary>
    /// As in <c>shop.orders.Cart.total</c>, <c>src/cart.ts::Cart.total</c> or <c>Shop.Cart.Total(int)</c>.
    /// </summary>
    public string Id { get; }

    /// <summary>Its own name.</summary>
    public string Name { get; }

    /// <summary>Its name after those of the classes and functions around it.</summary>
    public string Title { get; }

    /// <summary><c>function</c>, <c>method</c>, <c>class</c>, <c>interface</c> or <c>module</c>.</summary>
    public string Kind { get; }

    /// <summary>From the project's folder, with forward slashes.</summary>
    public string File { get; }

    /// <summary>The line of its name.</summary>
    public int Line { get; }

    /// <summary>On one line.</summary>
    public string Signature { get; }

    /// <summary>The values of its boundary tags.</summary>
    public IReadOnlyList<string> Boundaries => Tagged(TagKinds.Boundary);

    /// <summary>The events that it is tagged to emit.</summary>
    public IReadOnlyList<string> Emits => Tagged(TagKinds.Emits);

    /// <summary>The events that it is tagged to handle.</summary>
    public IReadOnlyList<string> Handles => Tagged(TagKinds.Handles);

    internal long Key { get; }

    internal int FirstLine { get; }

    internal int LastLine { get; }

    internal string Place => $"{File}:{Line}";

    /// <summary>As in <c>charge (src/payment.py:4)</c>.</summary>
    public override string ToString() => $"{Title} ({Place})";

    internal static IEnumerable<T> InOrder<T>(IEnumerable<T> items, Func<T, CodeSymbol> symbol) => items
        .OrderBy(item => $"{symbol(item).File}\0{symbol(item).Line:D9}{symbol(item).Id}", StringComparer.Ordinal);

    internal List<string> Tagged(string kind) =>
        [.. _tags.Where(tag => tag.Kind == kind).Select(tag => tag.Value).Distinct()];

    internal JsonObject ToJson() =>
        new() { ["id"] = Id, ["name"] = Name, ["kind"] = Kind, ["file"] = File, ["line"] = Line };
}

/// <summary>A symbol at the other end of an edge.</summary>
/// <param name="Symbol">The symbol.</param>
/// <param name="Via">
/// <c>call</c>; <c>indirect</c> if it is passed on to be called; <c>override</c> if it may run in place of what is
/// called; <c>new</c> for a class with no constructor; <c>event</c>; or <c>guess</c>.
/// </param>
public sealed record CodeLink(CodeSymbol Symbol, string Via)
{
    internal const string Call = "call";

    /// <summary>The symbol, and how it is reached unless that is by a call.</summary>
    public override string ToString() => Via == Call ? $"{Symbol}" : $"{Symbol} ({Via})";

    internal static string WordFor(EdgeKind kind) => kind switch
    {
        EdgeKind.Indirect => "indirect",
        EdgeKind.Overrides => "override",
        EdgeKind.New => "new",
        EdgeKind.Event => "event",
        EdgeKind.Guess => "guess",
        _ => Call,
    };

    internal JsonObject ToJson()
    {
        var json = Symbol.ToJson();
        json["via"] = Via;
        return json;
    }
}
