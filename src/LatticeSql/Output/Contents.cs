using System.Security.Cryptography;

namespace LatticeSql.Output;

internal static class Contents
{
    /// <summary>A plain file's bytes. Null for a link, a folder, what cannot be read, or more than a limit.</summary>
    public static byte[]? Read(string path, long limit)
    {
        try
        {
            return !IsPlain(path, out var length) || length > limit ? null : length == 0 ? [] : File.ReadAllBytes(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>
    /// A plain file's SHA-256. Null for a link, a folder or what cannot be read: Lattice wrote none of them.
    /// </summary>
    public static byte[]? Hash(string path)
    {
        try
        {
            if (!IsPlain(path, out var length))
            {
                return null;
            }

            // A pipe has no size, and opening it would wait for a writer.
            using var content = length == 0
                ? Stream.Null
                : new FileStream(
                    path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            return SHA256.HashData(content);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static bool IsPlain(string path, out long length)
    {
        var file = new FileInfo(path);
        length = file.Exists ? file.Length : 0;
        return file.Exists && !file.Attributes.HasFlag(FileAttributes.ReparsePoint);
    }
}
