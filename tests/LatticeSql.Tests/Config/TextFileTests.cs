using System.Text;
using CsCheck;

namespace LatticeSql.Tests.Config;

public sealed class TextFileTests
{
    private static readonly Encoding[] Encodings =
        [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32, Encoding.GetEncoding("utf-32BE")];

    [Fact]
    public void Text_survives_every_encoding_and_line_end()
    {
        var word = Gen.OneOf("db:", "a", "#", "é", "Привет", "日本語", "一上", "こんにちは", "🙂", "\t");
        var line = word.Array[1, 6].Select(words => string.Join(' ', words) + "\n");
        var cases = Gen.Select(
            line.Array[1, 6].Select(string.Concat), Gen.OneOf(Encodings), Gen.Bool, Gen.OneOf("\n", "\r\n", "\r"));

        Seeded.Check(cases, 3000, sample =>
        {
            var (text, encoding, hasMark, lineEnd) = sample;
            var saved = (hasMark ? "\uFEFF" : "") + text.Replace("\n", lineEnd);
            Assert.Equal(text, TextFile.Decode(encoding.GetBytes(saved)));
        });
    }

    [Fact]
    public void Any_bytes_are_read_or_refused() => Seeded.Check(
        Gen.OneOf(Gen.Byte, Gen.OneOf<byte>(0, 0, 10, 13, 0xFF, 0xFE, 0xD8)).Array[0, 24], 5000, bytes =>
            Assert.True(Record.Exception(() => TextFile.Decode(bytes)) is null or TextEncodingException { Line: > 0 }));

    [Fact]
    public void Stray_zero_does_not_make_text_wide() =>
        Assert.Equal("a line with one\0 zero\n", TextFile.Decode("a line with one\0 zero\n"u8));

    [Fact]
    public void Wide_text_that_is_cut_short_is_named()
    {
        var bytes = Encoding.Unicode.GetBytes("\uFEFFone\r\ntwo")[..^1];

        var error = Assert.Throws<TextEncodingException>(() => TextFile.Decode(bytes));

        Assert.Equal(2, error.Line);
        Assert.Contains("UTF-16", error.Message);
    }
}
