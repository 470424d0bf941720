using LatticeSql.Storage;

namespace LatticeSql.Rendering.Plans;

/// <summary>What one definition adds to the tree.</summary>
/// <param name="name">
/// Its kind and its table or name, such as <c>context:agent</c>. The output's state holds it.
/// </param>
/// <param name="inputs">What it reads.</param>
internal abstract class Part(string name, Inputs inputs)
{
    public const string TableKind = "table:";
    public const string IndexKind = "index:";
    public const string MultiKind = "multi:";
    public const string ContextKind = "context:";

    public string Name => name;

    public Inputs Inputs => inputs;
}

/// <summary>A file under the output folder or an entity's folder, and its content.</summary>
internal sealed record RenderedFile(string Name, byte[] Content);

/// <summary>A template, callback or source failed for one file. Other files may be fine.</summary>
internal sealed class RenderException(Origin origin, string file, Exception cause)
    : LatticeException(origin.Describe($"Cannot render {file}: {cause.Message}"), cause)
{
    /// <summary>Whether an error is one file's own, and not the database's or the whole pass's.</summary>
    public static bool Covers(Exception error) =>
        error is not (OperationCanceledException or RenderException) && !DatabaseException.IsOutage(error);
}
