namespace LatticeSql;

/// <summary>What an import of notes did.</summary>
public sealed class NoteImport
{
    private readonly List<string> _problems = [];
    private readonly List<string> _warnings = [];

    internal NoteImport()
    {
    }

    /// <summary>How many documents are new.</summary>
    public int Created { get; internal set; }

    /// <summary>How many got a new version.</summary>
    public int Updated { get; internal set; }

    /// <summary>How many were left as they are.</summary>
    public int Unchanged { get; internal set; }

    /// <summary>How many files are neither Markdown nor text by their names.</summary>
    public int Ignored { get; internal set; }

    /// <summary>For each file that could not be imported: its path, the line, the cause and the remedy.</summary>
    public IReadOnlyList<string> Problems => _problems;

    /// <summary>What else deserves a word, such as a file that is older than its document.</summary>
    public IReadOnlyList<string> Warnings => _warnings;

    internal void Refuse(string problem) => _problems.Add(problem);

    internal void Warn(string warning) => _warnings.Add(warning);
}
