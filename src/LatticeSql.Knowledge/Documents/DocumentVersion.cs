using DiffPlex.Renderer;
using LatticeSql.Knowledge.Files;

namespace LatticeSql;

/// <summary>A document as one change left it.</summary>
public sealed class DocumentVersion
{
    private readonly KnowledgeDocument? _before;

    internal DocumentVersion(int number, string change, KnowledgeDocument document, KnowledgeDocument? before) =>
        (Number, Change, Document, _before) = (number, change, document, before);

    /// <summary>Counted from 1.</summary>
    public int Number { get; }

    /// <summary>
    /// <c>created</c>, <c>updated</c>, <c>deleted</c>, <c>restored</c>, <c>imported</c> or <c>merged</c>.
    /// </summary>
    public string Change { get; }

    /// <summary>The document, whose time of update is that of the change.</summary>
    public KnowledgeDocument Document { get; }

    /// <summary>The lines that differ from the version before, as a unified diff. Empty if none does.</summary>
    public string Difference()
    {
        if (_before is null)
        {
            return "";
        }

        var (before, after) = (NoteWriter.WriteWhatItSays(_before), NoteWriter.WriteWhatItSays(Document));
        return before == after ? "" : UnidiffRenderer
            .GenerateUnidiff(before, after, $"version {Number - 1}", $"version {Number}", ignoreWhitespace: false)
            .ReplaceLineEndings("\n");
    }
}
