namespace LatticeSql.CodeGraph.Analysis;

/// <summary>What Python and TypeScript have in common, as far as it decides what a call calls.</summary>
internal enum TermKind : byte
{
    /// <summary>Nothing is known of it.</summary>
    Unknown,

    /// <summary>A number, a truth value or the like, whose methods are the language's own.</summary>
    Plain,

    /// <summary>A short text or a whole number, which may be a key or a route.</summary>
    Text,

    Name,

    /// <summary>The argument at a place, or else the first part.</summary>
    Parameter,

    /// <summary>The function, class or namespace of a scope.</summary>
    Definition,

    /// <summary>A module, as the text names it.</summary>
    Import,

    Member,

    /// <summary>The first part's item under the second.</summary>
    Item,

    /// <summary>What a loop over the part gives.</summary>
    Element,

    /// <summary>What the part yields, if it is a generator, or else the part itself, if it is from outside.</summary>
    Yielded,

    /// <summary>Of the first part, with the rest. Its text is the name to which its chain is assigned.</summary>
    Call,

    /// <summary>A call that the language makes by itself, and so is no fault if nothing answers it.</summary>
    Implicit,

    /// <summary>A call of a decorator with the definition of a scope.</summary>
    Decorate,

    /// <summary>The second part is put into the first, a member or an item.</summary>
    Store,

    /// <summary>Any of the parts.</summary>
    Either,

    /// <summary>The first of the parts that gives something of the project's.</summary>
    FirstKnown,

    /// <summary>An object that is declared to be of a type.</summary>
    Instance,

    /// <summary>A name for a type, of which the first part is an object. Any others are called to make one.</summary>
    Alias,

    /// <summary>A function of which only the type is known: what it gives, and then what it is given.</summary>
    Signature,

    /// <summary>
    /// What the first part is declared to give to a callback: the places of the callback and of its parameter follow.
    /// </summary>
    Expected,

    /// <summary>Any number of the part.</summary>
    Many,

    /// <summary>A list of items, or a map of keyed ones.</summary>
    Collection,

    /// <summary>An argument or an item under a text.</summary>
    Keyed,

    /// <summary>All the items of the part, among arguments or other items.</summary>
    Spread,

    /// <summary>The bases of a scope's class, for the receiver in the part.</summary>
    Super,

    /// <summary>The part, which belongs to the scope around this one, as a default value does.</summary>
    Outer,
}

/// <summary>An expression. It is not changed once its outline is finished.</summary>
internal sealed class Term(TermKind kind, string text, Term[] parts)
{
    public static readonly Term Unknown = new(TermKind.Unknown, "", []) { Uses = 0, Serial = 1 };
    public static readonly Term Plain = new(TermKind.Plain, "", []) { Uses = 0, Serial = 2 };

    public TermKind Kind => kind;

    public string Text { get; set; } = text;

    public Term[] Parts => parts;

    public Scope? Scope { get; init; }

    /// <summary>A parameter's place, or a call's line.</summary>
    public int Number { get; init; }

    /// <summary>For a name that its own scope binds: the bindings that can reach it.</summary>
    public int[]? Reaching { get; set; }

    /// <summary>The <see cref="Frame.Given"/> bits on which it may depend.</summary>
    public ulong Uses { get; set; } = ulong.MaxValue;

    /// <summary>Of all but its line; 0 until it is worked out.</summary>
    public long Hash { get; set; }

    /// <summary>Its place among the terms of its file as they are stored, from 1.</summary>
    public int Serial { get; set; }

    public bool IsEmpty => kind is TermKind.Unknown or TermKind.Plain;

    public static Term Of(TermKind kind, params Term[] parts) => new(kind, "", parts);

    public static Term Literal(string text) => new(TermKind.Text, text, []);

    public static Term Place(int place) => new(TermKind.Parameter, "", [Unknown]) { Number = place };

    public static Term Import(string module) => new(TermKind.Import, module, []);

    public static Term Keyed(string key, Term value) => new(TermKind.Keyed, key, [value]);

    public static Term Defined(Scope scope) => new(TermKind.Definition, "", []) { Scope = scope };

    public static Term Either(params Term[] parts) => Join(TermKind.Either, parts);

    public static Term FirstKnown(params Term[] parts) => Join(TermKind.FirstKnown, parts);

    public Term Member(string name) => new(TermKind.Member, name, [this]);

    public Term Item(Term key) => IsEmpty ? Unknown : Of(TermKind.Item, this, key);

    public Term Item(int place) => Item(Literal(place.ToString(System.Globalization.CultureInfo.InvariantCulture)));

    public Term Wrap(TermKind outer) => IsEmpty ? Unknown : Of(outer, this);

    /// <summary>A call's argument, by its place or its keyword.</summary>
    public Term? Argument(int place, string keyword = "") =>
        Array.Find(parts, part => part.Kind == TermKind.Keyed && part.Text == keyword)?.Parts[0]
        ?? (place >= 0 && parts.ElementAtOrDefault(place + 1) is { Kind: not TermKind.Keyed } part ? part : null);

    /// <summary>Roughly as it is written.</summary>
    public string Spell(int depth = 5) => depth == 0 ? "…" : kind switch
    {
        TermKind.Name => Text.Split('\'')[0],
        TermKind.Member => $"{parts[0].Spell(depth - 1)}.{Text}",
        TermKind.Call => $"{parts[0].Spell(depth - 1)}()",
        TermKind.Item => $"{parts[0].Spell(depth - 1)}[]",
        TermKind.FirstKnown => parts[0].Spell(depth - 1),
        TermKind.Super => "super",
        _ => "…",
    };

    private static Term Join(TermKind kind, Term[] parts) => Array.FindAll(parts, part => !part.IsEmpty) switch
    {
        [] => parts.Length > 0 && Array.TrueForAll(parts, part => part == Plain) ? Plain : Unknown,
        [var only] => only,
        var several => Of(kind, several),
    };
}
