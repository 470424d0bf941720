using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace LatticeSql.CodeGraph;

/// <summary>64-bit names for symbols and for the facts that a file's calls depend on.</summary>
internal static class Keys
{
    public static long Of(string text, long within = 0) =>
        (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(text.AsSpan()), within);

    public static long Mix(long first, long second) =>
        (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes<long>([first, second]));

    /// <summary>A symbol, by its file and its name there. No line counts, so an edit elsewhere leaves it.</summary>
    public static long Symbol(string path, string name) => Of(name, Of(path));

    /// <summary>That a file or a folder is in the project.</summary>
    public static long Presence(string path) => Of(path, within: 1);
}
