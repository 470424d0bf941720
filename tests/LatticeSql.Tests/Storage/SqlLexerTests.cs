using CsCheck;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Tests.Storage;

public sealed class SqlLexerTests
{
    private static readonly Gen<string> Noise = Gen.String[Gen.Char["ab '\"`[](),;-/*\né"], 0, 24];

    [Fact]
    public void Any_text_gives_tokens_in_order_and_inside_it() => Seeded.Check(Noise, 3000, sql =>
    {
        var end = 0;
        foreach (var token in SqlLexer.Tokens(sql))
        {
            Assert.InRange(token.Start, end, token.End - 1);
            end = token.End;
        }

        Assert.InRange(end, 0, sql.Length);
    });

    [Fact]
    public void What_is_quoted_comes_back_as_one_token() => Seeded.Check(Gen.Select(Noise, Noise), 2000, pair =>
    {
        var (name, text) = pair;

        var tokens = SqlLexer.Tokens($"{SqlName.Quote(name)} /* ' */ = -- \"\n{SqlName.Literal(text)}");

        Assert.Equal(
            [(SqlTokenKind.QuotedName, name), (SqlTokenKind.Symbol, "="), (SqlTokenKind.Text, text)],
            tokens.Select(token => (token.Kind, token.Value)));
    });

    [Theory]
    [InlineData("drop /* it */ Table t", true)]
    [InlineData("DROP DROP\nTABLE", true)]
    [InlineData("SELECT 'DROP TABLE', \"DROP\" [TABLE] -- DROP TABLE", false)]
    [InlineData("DROP TABLES", false)]
    public void Keywords_are_told_from_names_text_and_comments(string sql, bool isFound) =>
        Assert.Equal(isFound, SqlLexer.HasWords(sql, "DROP", "TABLE"));
}
