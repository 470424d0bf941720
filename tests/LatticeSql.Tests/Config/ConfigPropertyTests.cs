using CsCheck;
using static LatticeSql.Tests.Config.Configs;

namespace LatticeSql.Tests.Config;

public sealed class ConfigPropertyTests
{
    private static readonly Gen<string> Piece = Gen.Frequency(
        (1, Gen.Char.Select(character => character.ToString())),
        (9, Gen.OneOf(
            "\n", "\n  ", " ", "\t", ": ", ":", ",", "- ", "? ", "{", "}", "[", "]", "{}", "[]", "'", "\"", "\\", "\\u",
            "\\ud800", "\\UFFFFFFFF", "#", "|", ">", "|9", "&a ", "*a", "<<: ", "!", "!!int ", "!<", "%", "%YAML ",
            "%TAG ", "---\n", "...\n", "${", "${A:-", "$${", "{{", "}}", "null", "~", "1", "-1", "1e99", ".nan", "0x",
            "true", "db: ", "file:", "//", "limits:", "entities:", "a", "\u2028", "\u0085", "\uFEFF", "🙂")));

    [Fact]
    public void Any_text_is_read_or_refused() =>
        Seeded.Check(Piece.Array[0, 16].Select(string.Concat), 10_000, IsReadOrRefused);

    [Fact]
    public void Damaged_config_is_read_or_refused()
    {
        var damaged = Gen.Select(
            Gen.Int[0, Everything.Length - 12], Gen.Int[0, 12], Piece,
            (at, length, piece) => Everything.Remove(at, length).Insert(at, piece));

        Seeded.Check(damaged, 1000, IsReadOrRefused);
    }

    [Fact]
    public void Any_kind_of_value_under_any_key_is_read_or_refused()
    {
        var values = System.Text.RegularExpressions.Regex.Matches(Everything, @"(?<=: )([\w.]+|\[[^\[\]]*\]|{[^{}]*})");

        foreach (var value in values.ToList())
        {
            foreach (var other in (string[])["null", "''", "-1", "true", "[]", "[~]", "[[]]", "{}", "{ a: ~ }"])
            {
                IsReadOrRefused(Everything.Remove(value.Index, value.Length).Insert(value.Index, other));
            }
        }
    }

    private static void IsReadOrRefused(string yaml)
    {
        var error = Record.Exception(() => Parse(yaml));

        Assert.True(error is null or ConfigException { Line: null or > 0 }, $"{yaml}\n\n{error}");
    }
}
