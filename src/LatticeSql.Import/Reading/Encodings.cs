using System.Text;
using System.Text.Unicode;

namespace LatticeSql.Import.Reading;

/// <summary>Tells a file's encoding from all of its bytes, since its one accent may be on its last line.</summary>
internal static class Encodings
{
    private const int ChunkSize = 64 * 1024;

    /// <summary>An encoding that throws at what is not text in it.</summary>
    public static Encoding Of(Input input, List<string> notes)
    {
        using var file = input.Open();
        var start = new byte[1024];
        start = start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        if ((input.Options.Encoding ?? Marked(start) ?? Unmarked(start)) is { } name)
        {
            return Named(name) ?? throw input.Error($"There is no encoding '{name}'. Try one such as windows-1252.");
        }

        file.Position = 0;
        var bytes = Survey(file);
        if (bytes.Invalid == 0)
        {
            return Named("utf-8")!;
        }

        // In Western text, accented letters mostly stand alone among plain ones. In other code pages they come in runs.
        var where = $"{input.Name}, line {bytes.FirstInvalidLine}";
        if (bytes.ValidSequences >= bytes.Invalid || bytes.LongestRun > 3 || start is [0xEF, 0xBB, 0xBF, ..])
        {
            throw new LatticeException(
                $"{where}: The text is not valid UTF-8, nor does it look like Windows-1252. Save it as UTF-8, or " +
                "name its encoding with --encoding, such as windows-1251, gbk or shift_jis.");
        }

        notes.Add($"{where} is not UTF-8, so the file was read as Windows-1252. --encoding names another.");
        return Named("windows-1252")!;
    }

    /// <summary>The same encoding, for a first look that must not fail.</summary>
    public static Encoding Lenient(Encoding strict)
    {
        var lenient = (Encoding)strict.Clone();
        lenient.DecoderFallback = DecoderFallback.ReplacementFallback;
        return lenient;
    }

    private static Encoding? Named(string name)
    {
        try
        {
            var (encoder, decoder) = (EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
            var known = name.ToLowerInvariant() is ['c', 'p', .. var digits] && int.TryParse(digits, out var page)
                ? CodePagesEncodingProvider.Instance.GetEncoding(page, encoder, decoder)
                : CodePagesEncodingProvider.Instance.GetEncoding(name, encoder, decoder);
            return known ?? Encoding.GetEncoding(name is "utf8" ? "utf-8" : name, encoder, decoder);
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    private static string? Marked(byte[] start) => start switch
    {
        [0xFF, 0xFE, 0, 0, ..] => "utf-32",
        [0xFF, 0xFE, ..] => "utf-16",
        [0xFE, 0xFF, ..] => "utf-16BE",
        _ => null,
    };

    // Separators and digits have a zero byte in UTF-16, always on the same side.
    private static string? Unmarked(byte[] start)
    {
        var zeros = start.Index().Where(unit => unit.Item == 0).Select(unit => unit.Index % 2).ToList();
        return zeros.Count * 8 <= start.Length ? null : zeros.Sum() * 2 > zeros.Count ? "utf-16" : "utf-16BE";
    }

    private static Tally Survey(FileStream file)
    {
        var (tally, buffer, kept) = (new Tally(), new byte[ChunkSize], 0);
        for (var isLast = false; !isLast;)
        {
            var filled = kept + file.ReadAtLeast(buffer.AsSpan(kept), ChunkSize - kept, throwOnEndOfStream: false);
            isLast = filled < ChunkSize;

            // A chunk ends before the start of its last character, which may be incomplete.
            var end = isLast ? filled : filled - 1;
            while (!isLast && end > filled - 4 && (buffer[end] & 0xC0) == 0x80)
            {
                end--;
            }

            tally.Add(buffer.AsSpan(0, end));
            kept = filled - end;
            buffer.AsSpan(end, kept).CopyTo(buffer);
        }

        return tally;
    }

    private sealed class Tally
    {
        private long _lines = 1;

        public long Invalid { get; private set; }

        public long ValidSequences { get; private set; }

        /// <summary>The most bytes in a row that are not ASCII, around invalid ones.</summary>
        public int LongestRun { get; private set; }

        public long FirstInvalidLine { get; private set; }

        public void Add(ReadOnlySpan<byte> chunk)
        {
            for (var rest = chunk; rest.IndexOfAnyInRange<byte>(0x80, 0xFF) is >= 0 and var at;)
            {
                var length = rest[at..].IndexOfAnyInRange<byte>(0, 0x7F) is >= 0 and var end ? end : rest.Length - at;
                if (Utf8.IsValid(rest.Slice(at, length)))
                {
                    ValidSequences++;
                }
                else
                {
                    var line = Invalid++ == 0 ? _lines + chunk[..^(rest.Length - at)].Count((byte)'\n') : 0;
                    (FirstInvalidLine, LongestRun) = (Math.Max(FirstInvalidLine, line), Math.Max(LongestRun, length));
                }

                rest = rest[(at + length)..];
            }

            _lines += chunk.Count((byte)'\n');
        }
    }
}
