using LatticeSql.Knowledge.Graph;

namespace LatticeSql.Knowledge.Files;

/// <summary>What a file says. Only an exported one has an id.</summary>
/// <param name="File">Its full path.</param>
/// <param name="Document">Its links are not among its relationships yet.</param>
internal sealed record Note(string File, KnowledgeDocument Document)
{
    public bool IsExported => Document.Id.Length > 0;

    /// <summary>What its <c>[[links]]</c> name.</summary>
    public IReadOnlyList<string> Links { get; init; } = [];

    /// <summary>What links may call it, the surest first.</summary>
    public IReadOnlyList<string> KnownAs { get; init; } = [];

    /// <summary>When the file was last saved.</summary>
    public DateTimeOffset Saved { get; init; }

    /// <summary>The same for files that say the same, wherever they are and however they were saved.</summary>
    public string Hash() => Names.Hash(NoteWriter.WriteWhatItSays(Document));
}
