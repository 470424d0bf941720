using System.Buffers;
using System.IO.Hashing;
using Microsoft.Win32.SafeHandles;

namespace LatticeSql.Writeback.Entries;

/// <summary>How far a file had been read. It only saves parsing: what is new is the ledger's to say.</summary>
/// <param name="Length">The file's size.</param>
/// <param name="Hash">The hash of all of it.</param>
/// <param name="Offset">Where parsing goes on if the file has only grown.</param>
/// <param name="Line">How many lines come before that.</param>
/// <param name="Unfinished">The number of the line on which an unfinished entry starts, or 0.</param>
internal sealed record Bookmark(long Length, string Hash, long Offset, long Line, long Unfinished)
{
    public static Bookmark Start { get; } = new(0, "", 0, 0, 0);
}

/// <summary>What one reading of a file found.</summary>
/// <param name="Bytes">Its bytes from <paramref name="From"/> on.</param>
/// <param name="From">Where they start.</param>
/// <param name="Hash">The hash of the whole file.</param>
/// <param name="Since">The bookmark whose text the file still starts with, or the start.</param>
internal sealed record FileContent(byte[] Bytes, long From, string Hash, Bookmark Since)
{
    public const int MostBytes = 512 * 1024 * 1024;

    private const int ChunkSize = 256 * 1024;

    public long Length => From + Bytes.Length;

    /// <summary>Reads a file, keeping only its end if the hash shows that it has just grown since a bookmark.</summary>
    /// <param name="path">The file.</param>
    /// <param name="last">The bookmark.</param>
    /// <param name="keepFrom">Where that end starts.</param>
    public static FileContent Read(string path, Bookmark last, long keepFrom)
    {
        // A pipe has no size, and opening it would wait for a writer.
        if (FileStamp.Of(path).Size <= 0)
        {
            return new FileContent([], 0, "", Bookmark.Start);
        }

        using var file = File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        var length = RandomAccess.GetLength(file);
        if (length > MostBytes)
        {
            throw new IOException($"it is larger than {MostBytes >> 20} MiB. Delete the entries that have receipts");
        }

        return (last.Length > 0 && last.Length <= length ? ReadIfGrown(file, length, last, keepFrom) : null)
            ?? ReadWhole(file, length);
    }

    private static FileContent ReadWhole(SafeFileHandle file, long length)
    {
        var bytes = ReadRange(file, 0, length);
        return new FileContent(bytes, 0, Convert.ToHexString(XxHash128.Hash(bytes)), Bookmark.Start);
    }

    private static FileContent? ReadIfGrown(SafeFileHandle file, long length, Bookmark last, long keepFrom)
    {
        var hash = new XxHash128();
        var chunk = ArrayPool<byte>.Shared.Rent(ChunkSize);
        for (long at = 0, read = 1; at < keepFrom && read > 0; at += read)
        {
            read = RandomAccess.Read(file, chunk.AsSpan(0, (int)Math.Min(ChunkSize, keepFrom - at)), at);
            hash.Append(chunk.AsSpan(0, (int)read));
        }

        ArrayPool<byte>.Shared.Return(chunk);
        var kept = ReadRange(file, keepFrom, length);
        var known = (int)Math.Clamp(last.Length - keepFrom, 0, kept.Length);
        hash.Append(kept.AsSpan(0, known));
        if (Convert.ToHexString(hash.GetCurrentHash()) != last.Hash)
        {
            return null;
        }

        hash.Append(kept.AsSpan(known));
        return new FileContent(kept, keepFrom, Convert.ToHexString(hash.GetCurrentHash()), last);
    }

    private static byte[] ReadRange(SafeFileHandle file, long start, long end)
    {
        var bytes = new byte[Math.Max(0, end - start)];
        var filled = 0;
        while (filled < bytes.Length
            && RandomAccess.Read(file, bytes.AsSpan(filled), start + filled) is > 0 and var read)
        {
            filled += read;
        }

        return filled == bytes.Length ? bytes : bytes[..filled];
    }
}
