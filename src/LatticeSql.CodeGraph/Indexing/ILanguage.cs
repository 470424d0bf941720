using LatticeSql.CodeGraph.Project;

namespace LatticeSql.CodeGraph.Indexing;

/// <summary>One language, for one indexing. Both steps are called from many threads.</summary>
/// <remarks>
/// An update equals a build because a file's links depend on nothing but its own text and the facts that it lists as
/// <see cref="FileLinks.Needs"/>; not on which files were linked before it.
/// </remarks>
internal interface ILanguage
{
    /// <summary>What a file says by itself.</summary>
    void Extract(SourceFile source, FileFacts facts);

    /// <summary>What a file's calls mean, once every changed file has been extracted.</summary>
    void Link(string path, FileLinks links);
}

/// <summary>What a language may ask of the project.</summary>
/// <param name="Settings">The settings.</param>
/// <param name="Survey">The files.</param>
/// <param name="Stored">Gives the <see cref="FileFacts.Outline"/> of a file that has not changed, or null.</param>
internal sealed record Surroundings(Settings Settings, Survey Survey, Func<string, byte[]?> Stored)
{
    public void Warn(string warning)
    {
        lock (Survey.Warnings)
        {
            Survey.Warnings.Add(warning);
        }
    }

    /// <summary>The text of a support file; empty if it cannot be read.</summary>
    public string Read(FileStamp file) =>
        Indexer.TryRead(file, Settings) is { } bytes ? SourceFile.Decode(file.Path, bytes).Text : "";
}
