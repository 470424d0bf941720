namespace LatticeSql.Config;

/// <summary>A config or a template, stamped before it was read, so that a save at any later time is noticed.</summary>
internal sealed record SourceFile(string Path, FileStamp Stamp)
{
    public static SourceFile At(string path) => new(
        path, FileStamp.Of(File.Exists(path) ? File.ResolveLinkTarget(path, true)?.FullName ?? path : path));
}
