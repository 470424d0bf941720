using System.Security.Cryptography;

namespace LatticeSql.Output;

internal static class Contents
{
    /// <summary>
    /// A plain file's SHA-256. Null for a link, a folder or what cannot be read: Lattice wrote none of them.
    /// </summary>
    public static byte[]? Hash(string path)
    {
        try
        {
            if (new FileInfo(path) is not { Exists: true } file || file.Attributes.HasFlag(FileAttributes.ReparsePoint))
            {
                return null;
            }

            // A pipe has no size, and opening it would wait for a writer.
            using var content = file.Length == 0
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
}
