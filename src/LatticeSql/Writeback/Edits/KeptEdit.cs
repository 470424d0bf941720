namespace LatticeSql;

/// <summary>A file that had to make way, and of which a copy is kept until somebody settles it.</summary>
public sealed class KeptEdit
{
    internal KeptEdit(string id, string path, DateTimeOffset at, string reason) =>
        (Id, Path, At, Reason) = (id, path, at, reason);

    /// <summary>The copy's path under <c>.lattice/conflicts</c>.</summary>
    public string Id { get; }

    /// <summary>Where it stood under the output folder.</summary>
    public string Path { get; }

    /// <summary>When it was set aside.</summary>
    public DateTimeOffset At { get; }

    /// <summary>Why it was not stored.</summary>
    public string Reason { get; }
}

/// <summary>A kept edit beside what stands in its place.</summary>
public sealed class EditComparison
{
    internal EditComparison(string? kept, string? current, IReadOnlyList<FieldDifference> fields) =>
        (Kept, Current, Fields) = (kept, current, fields);

    /// <summary>The copy's text. Null if it cannot be read, or may hold decrypted values.</summary>
    public string? Kept { get; }

    /// <summary>The text of the rendered file. Null if there is none, or it decrypts.</summary>
    public string? Current { get; }

    /// <summary>The editable fields in which the copy differs from the database.</summary>
    public IReadOnlyList<FieldDifference> Fields { get; }
}

/// <summary>A field that can be taken from a kept edit. An encrypted one reads <c>[encrypted]</c>.</summary>
/// <param name="Field">Its column, or <c>text</c> for the whole of a file with a reverse sync.</param>
/// <param name="Kept">As the copy has it.</param>
/// <param name="Current">As the database has it.</param>
public sealed record FieldDifference(string Field, string Kept, string Current);
