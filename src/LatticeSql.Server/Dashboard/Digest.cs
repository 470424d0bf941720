using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace LatticeSql.Server.Dashboard;

internal static class Digest
{
    /// <summary>A short text that stands for a long one.</summary>
    public static string Of(string text) =>
        Convert.ToHexStringLower(SHA256.HashData(MemoryMarshal.AsBytes(text.AsSpan())), 0, 10);
}
