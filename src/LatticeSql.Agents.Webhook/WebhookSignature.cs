using System.Buffers;
using System.Security.Cryptography;
using System.Text;

namespace LatticeSql;

/// <summary>HMAC-SHA256 of a body's bytes, or of a timestamp, a full stop and those bytes.</summary>
public static class WebhookSignature
{
    /// <summary>The header that has the signature.</summary>
    public const string Header = "X-Webhook-Signature";

    /// <summary>The header that has the timestamp, in seconds since 1970.</summary>
    public const string TimestampHeader = "X-Webhook-Timestamp";

    private const string Prefix = "sha256=";

    /// <summary><c>sha256=</c> and 64 hex digits.</summary>
    public static string Sign(ReadOnlySpan<byte> body, string secret, string? timestamp = null) =>
        Prefix + Convert.ToHexStringLower(Hash(body, secret, timestamp));

    /// <summary>Whether a signature is right, compared in constant time. It does not judge a timestamp's age.</summary>
    /// <param name="body">The bytes as they have arrived.</param>
    /// <param name="signature">Hex digits in either case, with or without <c>sha256=</c>.</param>
    /// <param name="secret">The key.</param>
    /// <param name="timestamp">The timestamp, if one is signed.</param>
    public static bool Verify(ReadOnlySpan<byte> body, string? signature, string secret, string? timestamp = null)
    {
        var digits = signature.AsSpan().Trim();
        digits = digits.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase) ? digits[Prefix.Length..] : digits;
        Span<byte> given = stackalloc byte[HMACSHA256.HashSizeInBytes];
        return digits.Length == 2 * given.Length
            && Convert.FromHexString(digits, given, out _, out _) == OperationStatus.Done
            && CryptographicOperations.FixedTimeEquals(given, Hash(body, secret, timestamp));
    }

    private static byte[] Hash(ReadOnlySpan<byte> body, string secret, string? timestamp)
    {
        ArgumentException.ThrowIfNullOrEmpty(secret);
        using var hash = IncrementalHash.CreateHMAC(HashAlgorithmName.SHA256, Encoding.UTF8.GetBytes(secret));
        hash.AppendData(Encoding.UTF8.GetBytes(timestamp is null ? "" : $"{timestamp}."));
        hash.AppendData(body);
        return hash.GetHashAndReset();
    }
}
