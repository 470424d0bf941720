using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;

namespace LatticeSql.Writes;

/// <summary>latticesql's encrypted values: <c>enc:</c>, then nonce, tag and AES-256-GCM ciphertext in base64.</summary>
internal sealed class Cipher(string? passphrase)
{
    public const string Prefix = "enc:";

    private const int NonceSize = 12;
    private const int TagSize = 16;

    private readonly Lazy<byte[]>? _key = string.IsNullOrEmpty(passphrase) ? null : new(() => DeriveKey(passphrase));

    public static bool IsEncrypted(string text) => text.StartsWith(Prefix, StringComparison.Ordinal);

    /// <param name="text">The value.</param>
    /// <param name="place">The table and column, for an error.</param>
    public string Encrypt(string text, string place)
    {
        var plain = Encoding.UTF8.GetBytes(text);
        var box = new byte[NonceSize + TagSize + plain.Length].AsSpan();
        RandomNumberGenerator.Fill(box[..NonceSize]);
        using var aes = new AesGcm(Key(place), TagSize);
        aes.Encrypt(box[..NonceSize], plain, box[(NonceSize + TagSize)..], box.Slice(NonceSize, TagSize));
        return Prefix + Convert.ToBase64String(box);
    }

    /// <summary>The plain text. A value without the prefix was stored before encryption began, and is plain.</summary>
    public string Decrypt(string stored, string place) => IsEncrypted(stored) ? Open(stored, place) : stored;

    // Its own method, so that the library is loaded only when a key is first needed.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static byte[] DeriveKey(string passphrase) => Org.BouncyCastle.Crypto.Generators.SCrypt.Generate(
        Encoding.UTF8.GetBytes(passphrase), "lattice-enc-v1"u8.ToArray(), N: 16384, r: 8, p: 1, dkLen: 32);

    private string Open(string stored, string place)
    {
        using var aes = new AesGcm(Key(place), TagSize);
        try
        {
            var box = Convert.FromBase64String(stored[Prefix.Length..]).AsSpan();
            var sealedText = box[(NonceSize + TagSize)..];
            var plain = new byte[sealedText.Length];
            aes.Decrypt(box[..NonceSize], sealedText, box.Slice(NonceSize, TagSize), plain);
            return Encoding.UTF8.GetString(plain);
        }
        catch (Exception error) when (error is CryptographicException or FormatException or ArgumentException)
        {
            throw new KeyException(
                $"Cannot decrypt {place}: the encryption key is wrong, or the value is damaged. Set " +
                "security.encryptionKey to the key that it was written with.",
                error);
        }
    }

    private byte[] Key(string place) => _key?.Value ?? throw new KeyException(
        $"{place} is encrypted, but there is no key. Set security.encryptionKey, best from an environment variable.");
}
