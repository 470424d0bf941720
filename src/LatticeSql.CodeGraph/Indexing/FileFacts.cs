namespace LatticeSql.CodeGraph.Indexing;

internal static class SymbolKinds
{
    public const string Module = "module";
    public const string Class = "class";
    public const string Interface = "interface";
    public const string Function = "function";
    public const string Method = "method";

    public static bool IsCallable(string kind) => kind is Function or Method;
}

/// <summary>A definition. Several may share a key, as a getter and its setter do.</summary>
/// <param name="Key">See <see cref="Keys.Symbol"/>.</param>
/// <param name="Id">What users call it in full.</param>
/// <param name="Name">Its own name.</param>
/// <param name="Title">Its name with those of what it is in, up to the file.</param>
/// <param name="Kind">One of <see cref="SymbolKinds"/>.</param>
/// <param name="Lines">Where it is.</param>
/// <param name="Signature">On one line.</param>
internal sealed record Definition(
    long Key, string Id, string Name, string Title, string Kind, Lines Lines, string Signature)
{
    private const int LongestSignature = 400;

    public static string OnOneLine(string text) => Markdown.Truncate(
        string.Join(' ', text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            .Replace("( ", "(").Replace(", )", ")").Replace(" )", ")"),
        LongestSignature,
        "…");
}

/// <param name="First">With the decorators.</param>
/// <param name="Name">Where the name is.</param>
/// <param name="Last">The end of the body.</param>
internal readonly record struct Lines(int First, int Name, int Last);

/// <summary>What one file says by itself.</summary>
internal sealed class FileFacts
{
    public List<Definition> Definitions { get; } = [];

    public List<Range> Comments { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>The facts that other files may need, each with a hash that changes when it does.</summary>
    public Dictionary<long, long> Offers { get; } = [];

    /// <summary>
    /// What the language needs of the file later, so as not to parse it again. Null if it is left out.
    /// </summary>
    public byte[]? Outline { get; set; }

    public void WarnOfNoCode(string path) =>
        Warnings.Add($"{path}: It cannot be parsed, and is left out. Exclude it if it is not code.");

    public void WarnOfSyntax(string path, int line) =>
        Warnings.Add($"{path}:{line}: There is a syntax error. What could be parsed is in the graph.");
}
