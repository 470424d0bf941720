namespace LatticeSql.CodeGraph.Indexing;

/// <summary>As they are stored. A slot is a member of a declared type, which subtypes may fill.</summary>
internal enum EdgeKind
{
    Call = 0,

    /// <summary>A call of a function that the caller was given. It holds only for those who gave it.</summary>
    Given = 1,

    /// <summary>The source hands the target to something that calls it.</summary>
    Indirect = 2,

    /// <summary>The making of an object whose class has no constructor in the project.</summary>
    New = 3,

    Guess = 4,

    /// <summary>From a caller to a slot.</summary>
    Virtual = 5,

    /// <summary>From a slot that has no body to what fills it.</summary>
    Implements = 6,

    /// <summary>From a slot that has a body to what replaces it.</summary>
    Overrides = 7,

    /// <summary>Never stored: it follows from the tags.</summary>
    Event = 8,
}

internal readonly record struct Edge(long Source, long Target, EdgeKind Kind);

/// <summary>A call that leads to no symbol.</summary>
/// <param name="Source">The caller.</param>
/// <param name="Text">What is called, as it is written.</param>
/// <param name="Package">The full name outside the project, or null if the call is unresolved.</param>
/// <param name="MayGuess">Whether a method that alone has the last name in the text is a fair guess.</param>
internal readonly record struct OuterCall(long Source, string Text, string? Package, bool MayGuess);

/// <summary>A way into the program.</summary>
/// <param name="Symbol">What runs.</param>
/// <param name="Verb">Such as <c>POST</c> or <c>TASK</c>.</param>
/// <param name="Path">The route under its router, or the task's name.</param>
/// <param name="Framework">Who calls it.</param>
/// <param name="Router">What it is registered on, or 0.</param>
internal sealed record Entry(long Symbol, string Verb, string Path, string Framework, long Router = 0);

/// <summary>A router's place under another.</summary>
internal sealed record Mount(long Router, long Parent, string Prefix);

/// <summary>
/// What linking one file has found. Its edges may start in other files, as when it passes a function.
/// </summary>
internal sealed class FileLinks
{
    public HashSet<Edge> Edges { get; } = [];

    /// <summary>Each with its first line.</summary>
    public Dictionary<OuterCall, int> OuterCalls { get; } = [];

    public HashSet<Entry> Entries { get; } = [];

    public HashSet<Mount> Mounts { get; } = [];

    /// <summary>
    /// The keys of the <see cref="FileFacts.Offers"/> that were asked for, whether they exist or not.
    /// </summary>
    public HashSet<long> Needs { get; } = [];

    public void Add(long source, long target, EdgeKind kind) => Edges.Add(new Edge(source, target, kind));
}
