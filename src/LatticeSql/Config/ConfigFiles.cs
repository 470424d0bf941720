namespace LatticeSql.Config;

/// <summary>Reads the config file and the files that it names, never taking in more than the limit.</summary>
internal static class ConfigFiles
{
    /// <summary>The file's bytes, or one more than <paramref name="limit"/> if it has more.</summary>
    /// <param name="path">A full path.</param>
    /// <param name="limit">The most bytes that the caller accepts.</param>
    /// <param name="failure">Makes the error from a reason. That omits the path, which may hold a variable.</param>
    public static ReadOnlySpan<byte> Read(string path, int limit, Func<string, Exception> failure)
    {
        try
        {
            using var file = new FileStream(
                path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            var bytes = new byte[Math.Min(limit, file.CanSeek ? file.Length : limit) + 1];
            return bytes.AsSpan(0, file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw failure(error switch
            {
                FileNotFoundException or DirectoryNotFoundException => "it does not exist",
                _ when Directory.Exists(path) => "it is a folder",
                UnauthorizedAccessException => "permission is denied",
                PathTooLongException => "its path is too long",
                _ => "it is locked, or the disk reported an error",
            });
        }
    }
}
