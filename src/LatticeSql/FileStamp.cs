namespace LatticeSql;

/// <summary>A file's size and time: enough to tell, without reading it, that it has not changed.</summary>
internal readonly record struct FileStamp(long Size, long Ticks)
{
    public static FileStamp Missing { get; } = new(-1, 0);

    public static FileStamp Of(string path) =>
        new FileInfo(path) is { Exists: true } file ? new(file.Length, file.LastWriteTimeUtc.Ticks) : Missing;
}
