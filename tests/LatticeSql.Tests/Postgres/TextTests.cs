using CsCheck;
using LatticeSql.Postgres.Connecting;
using LatticeSql.Postgres.Values;
using LatticeSql.Storage;

namespace LatticeSql.Tests.Postgres;

public sealed class TextTests
{
    [Fact]
    public void Only_a_question_mark_outside_strings_names_and_comments_is_a_parameter() => Seeded.Check(
        Gen.OneOf(
            "?", "'?;''x'", @"E'\'?;'", "\"?;\"\"\"", "$$?;'$$", "$a$ $$ ?; $a$", "-- ?;'\n", "/* ? /* ; */ ' */",
            "a::b",
            "x[1:2]", "é$1", "(;)").List[1, 12],
        500,
        pieces =>
        {
            var count = pieces.Count(piece => piece == "?");
            var parsed = SqlText.Parse(
                new Command($"SELECT {string.Join(' ', pieces)}; ; VALUES (1)", new object[count]));

            Assert.Equal(["SELECT", "VALUES"], parsed.Select(statement => statement.Verb));
            Assert.Equal(count, parsed[0].Parameters.Count);
        });

    [Fact]
    public void Any_texts_survive_an_array() => Seeded.Check(
        Gen.OneOf("a", "NULL", "\"", "\\", "{", "}", ",", " ", "\n", "😀")
            .List[0, 4].Select(string.Concat).Null().List[0, 5],
        500,
        texts =>
        {
            var json = ArrayText.ToJson(ArrayText.Of(texts), text => text);

            Assert.Equal(texts, ArrayText.Parse(json));
            Assert.Equal(ArrayText.Of(texts), ArrayText.FromJson(json, holdsBytes: false));
        });

    [Theory]
    [InlineData("postgresql://me:p%40ss@db.example:6543/app", "p@ss", "me:${PGPASSWORD}@db.example:6543/app")]
    [InlineData(
        "postgres://me:p@s/s?:#@[::1]/app?sslmode=verify-ca", "p@s/s?:#",
        "me:${PGPASSWORD}@[::1]/app?sslmode=verify-ca")]
    [InlineData("postgres://me@h/app?password=p&search_path=a,b", "p", "me:${PGPASSWORD}@h/app?search_path=a,b")]
    [InlineData("postgres:///app?host=/run/postgresql", null, "/app?host=/run/postgresql")]
    public void A_url_gives_its_password_to_the_driver_and_not_to_a_config(string url, string? password, string config)
    {
        var parsed = new PostgresUrl(url);

        Assert.Equal((password, "app"), (parsed.Settings.Password, parsed.Settings.Database));
        Assert.Equal("postgres://" + config, parsed.ForConfig);
    }

    [Theory]
    [InlineData("postgres://me:hunter2/app", "wrong port")]
    [InlineData("postgres://me@h/app?hunter2=1", "parameter")]
    [InlineData("postgres://me:hunter2@h/app?sslmode=hunter2", "wrong sslmode")]
    public void A_mistake_in_a_url_is_named_and_not_repeated(string url, string cause)
    {
        var error = Assert.Throws<LatticeException>(() => new PostgresUrl(url));

        Assert.Contains(cause, error.Message);
        Assert.DoesNotContain("hunter2", error.ToString());
    }
}
