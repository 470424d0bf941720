using static LatticeSql.Tests.Config.Configs;

namespace LatticeSql.Tests.Config;

public sealed class VariableTests
{
    [Theory]
    [InlineData("a ${A} b ${A}", "a one b one")]
    [InlineData("${A:-other}", "one")]
    [InlineData("${UNSET:-other}", "other")]
    [InlineData("${EMPTY:-other}", "other")]
    [InlineData("a${EMPTY}", "a")]
    [InlineData("${UNSET:-${A}}", "one")]
    [InlineData("${UNSET:-{{slug}}}", "{{slug}}")]
    [InlineData("$${A} $A $$", "${A} $A $$")]
    [InlineData("${{price}}", "${{price}}")]
    [InlineData("${TRICKY}", "${A}\nwal: false")]
    [InlineData("${WORD}", "null")]
    public void Value_is_expanded(string written, string expanded)
    {
        var definitions = Parse(
            $"db: a\nsecurity:\n  encryptionKey: {written}",
            ("A", "one"), ("EMPTY", ""), ("TRICKY", "${A}\nwal: false"), ("WORD", "null"));

        Assert.Equal(expanded, definitions.Options.EncryptionKey);
    }

    [Fact]
    public void Quoted_variable_can_be_a_number_or_a_flag()
    {
        var options = Parse("{ db: a, busyTimeout: '${MS}', wal: '${WAL:-false}' }", ("MS", "20")).Options;

        Assert.Equal((TimeSpan.FromMilliseconds(20), false), (options.BusyTimeout, options.Wal));
    }

    [Theory]
    [InlineData("${LATTICE_KEY}", "LATTICE_KEY is not set")]
    [InlineData("${OPEN", "does not start a variable")]
    [InlineData("${A B}", "does not start a variable")]
    public void Bad_variable_is_an_error(string written, string message) =>
        Assert.Contains(message, Refusal($"db: a\nname: {written}").Message);

    [Theory]
    [InlineData("db: mysql://me:hunter2@localhost/app")]
    [InlineData("db: mysql://me:${SECRET}@localhost/app")]
    [InlineData("db: Host=localhost;Password=hunter2")]
    [InlineData("db:postgres://me:hunter2@localhost/app")]
    [InlineData("{ db:postgres://me:hunter2@localhost/app }")]
    [InlineData("db: a\ntracking: postgres://me:hunter2@localhost/app")]
    [InlineData("db: a\ntracking: ${SECRET}")]
    [InlineData("db: a\ntracking: ${UNSET:-hunter2}")]
    [InlineData("db: a\nwal: ${SECRET}")]
    [InlineData("db: a\nmigrations: [{ version: '${SECRET}', sql: a }, { version: '${SECRET}', sql: a }]")]
    [InlineData("db: a\nentities: { a: { render: { liquidFile: '${SECRET}' } } }")]
    [InlineData("db: a\nsecurity: hunter2")]
    [InlineData("db: a\nsecurity: { encryptionKey hunter2 }")]
    [InlineData("db: a\nsecurity: { encryptionKey: a,hunter2 }")]
    [InlineData("db: a\nsecurity: { encryptionKey: [hunter2] }")]
    [InlineData("db: a\nsecurity:\n  encryptionKey: *hunter2")]
    [InlineData("db: a\nsecurity:\n  encryptionKey: !hunter2")]
    [InlineData("db: a\nsecurity:\n  encryptionKey: !hunter2!x y")]
    [InlineData("db: a\nsecurity:\n  encryptionKey: @hunter2")]
    [InlineData("db: a\nsecurity:\n  encryptionKey: a${hunter2")]
    [InlineData("db: a\nsecurity:\n  encryptionKey: \"hunter2")]
    public void Error_shows_no_secret(string yaml) =>
        Assert.DoesNotContain("hunter2", Refusal(yaml, ("SECRET", "hunter2")).ToString());

    [Fact]
    public void Warning_shows_no_secret()
    {
        var yaml = WithContext("{ slug: '${SECRET}', combined: { outputFile: C.md, exclude: ['${SECRET}'] } }");

        var warnings = Parse(yaml, ("SECRET", "hunter2")).Warnings;

        Assert.Equal(2, warnings.Count);
        Assert.DoesNotContain("hunter2", string.Concat(warnings));
    }

    [Theory]
    [InlineData("&hunter2")]
    [InlineData("#hunter2")]
    public void Key_that_YAML_swallows_is_an_error(string key) =>
        Assert.Contains("in quotes", Refusal($"db: a\nsecurity:\n  encryptionKey: {key}").Message);
}
