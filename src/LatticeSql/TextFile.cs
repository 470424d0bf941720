using System.Text;
using System.Text.Unicode;

namespace LatticeSql;

/// <summary>Reads text as editors save it: UTF-8, UTF-16 or UTF-32, with or without a BOM, and any line ends.</summary>
public static class TextFile
{
    private const int SampleBytes = 4096;

    /// <summary>The text of some bytes.</summary>
    /// <param name="bytes">A whole file.</param>
    /// <param name="name">What an error calls it.</param>
    /// <param name="isExact">
    /// Whether line ends stay as they are, and UTF-8 comes back byte for byte. Otherwise there are only line feeds,
    /// and no byte-order mark.
    /// </param>
    /// <exception cref="LatticeException">The bytes are not Unicode. No code page is guessed.</exception>
    public static string Decode(ReadOnlySpan<byte> bytes, string name, bool isExact = false)
    {
        try
        {
            return !isExact ? Decode(bytes)
                : Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes)
                : Strictly(bytes).TrimStart('\uFEFF');
        }
        catch (TextEncodingException error)
        {
            throw new LatticeException($"{name}:{error.Line}: {error.Message}");
        }
    }

    /// <summary>The text with no byte-order mark and with line feeds only.</summary>
    /// <exception cref="TextEncodingException">The bytes are not Unicode. No code page is guessed.</exception>
    internal static string Decode(ReadOnlySpan<byte> bytes) => Clean(Strictly(bytes));

    private static string Strictly(ReadOnlySpan<byte> bytes)
    {
        var encoding = Detect(bytes);
        var strict = (Encoding)encoding.Clone();
        strict.DecoderFallback = DecoderFallback.ExceptionFallback;
        try
        {
            return strict.GetString(bytes);
        }
        catch (DecoderFallbackException error)
        {
            var before = Clean(encoding.GetString(bytes[..Math.Clamp(error.Index, 0, bytes.Length)]));
            throw new TextEncodingException(LineAt(before, before.Length), encoding is UTF8Encoding
                ? "The text is not valid UTF-8; it was probably saved in a legacy code page such as Windows-1252. " +
                  "Save the file as UTF-8."
                : $"The text looks like {encoding.WebName.ToUpperInvariant()}, but is damaged or cut short. " +
                  "Save the file as UTF-8.");
        }
    }

    /// <summary>The clean text of the start of a file, which may end inside a character.</summary>
    internal static string DecodeStart(ReadOnlySpan<byte> bytes) => Clean(Detect(bytes).GetString(bytes));

    internal static bool IsUtf8(ReadOnlySpan<byte> bytes) => Detect(bytes) is UTF8Encoding;

    /// <summary>Drops leading byte-order marks, and turns CRLF and CR into line feeds.</summary>
    internal static string Clean(string text) => text.TrimStart('\uFEFF').Replace("\r\n", "\n").Replace('\r', '\n');

    /// <summary>The line, counted from 1, of a position in clean text.</summary>
    internal static int LineAt(string text, int index) => text.AsSpan(0, index).Count('\n') + 1;

    private static Encoding Detect(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        _ => DetectUnmarked(bytes),
    };

    // Only the wide encodings put zero bytes in text, and where those stand tells width and byte order.
    private static Encoding DetectUnmarked(ReadOnlySpan<byte> bytes)
    {
        var sample = bytes[..Math.Min(bytes.Length, SampleBytes)];
        if (!sample.Contains((byte)0))
        {
            return Encoding.UTF8;
        }

        var isLittle32 = IsUtf32(sample, top: 3, plane: 2);
        if (isLittle32 || IsUtf32(sample, top: 0, plane: 1))
        {
            return new UTF32Encoding(bigEndian: !isLittle32, byteOrderMark: false);
        }

        int little = Utf16Evidence(sample, high: 1), big = Utf16Evidence(sample, high: 0);
        var evidence = Math.Max(little, big);
        var isStrayZero = evidence == 0 || (evidence * 8 < sample.Length && Utf8.IsValid(bytes));
        return isStrayZero ? Encoding.UTF8 : little >= big ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    private static bool IsUtf32(ReadOnlySpan<byte> sample, int top, int plane)
    {
        var hasBasicCharacter = false;
        for (var at = 0; at + 4 <= sample.Length; at += 4)
        {
            if (sample[at + top] != 0 || sample[at + plane] > 0x10)
            {
                return false;
            }

            hasBasicCharacter |= sample[at + plane] == 0;
        }

        return hasBasicCharacter;
    }

    // White space counts for more than a letter, since a swapped letter is often a common Chinese character.
    private static int Utf16Evidence(ReadOnlySpan<byte> sample, int high)
    {
        var evidence = 0;
        for (var at = 0; at + 2 <= sample.Length; at += 2)
        {
            if (sample[at + high] == 0)
            {
                evidence += (char)sample[at + 1 - high] switch
                {
                    '\n' or '\r' or ' ' => 4,
                    > ' ' and <= '~' => 1,
                    _ => 0,
                };
            }
        }

        return evidence;
    }
}

/// <summary>Bytes that are not Unicode text. The caller knows the file, and adds its name and the line.</summary>
internal sealed class TextEncodingException(int line, string message) : LatticeException(message)
{
    public int Line => line;
}
