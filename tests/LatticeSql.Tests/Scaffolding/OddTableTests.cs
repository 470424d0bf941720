namespace LatticeSql.Tests.Scaffolding;

public sealed class OddTableTests
{
    [Fact]
    public async Task Secrets_are_hidden_and_their_lookalikes_are_not()
    {
        string[] secrets =
        [
            "password", "PasswordHash", "passwd", "user_pwd", "api_key", "APIKey", "accesstoken", "refresh_token",
            "client_secret", "salt", "token_hash", "private_key_pem", "recovery_codes", "hash", "totp_secret",
        ];
        string[] harmless =
        [
            "token_count", "max_tokens", "input_tokens", "token_id", "sort_key", "key", "public_key", "secretary",
            "tokenizer", "content_hash", "password_changed_at", "has_password", "passenger", "token_type",
        ];
        var values = secrets.Select(_ => "'swordfish'").Concat(harmless.Select(_ => "'plain'"));

        var made = await Scaffolded.FromSqlAsync($"""
            CREATE TABLE users ({string.Join(", ", [.. secrets, .. harmless])});
            INSERT INTO users VALUES ({string.Join(", ", values)});
            CREATE VIEW renamed AS SELECT password AS p, key FROM users;
            """);

        Assert.DoesNotContain("swordfish", made.AllText);
        Assert.All(secrets, name => Assert.Contains($"users.{name}", made.Notes));
        Assert.All(harmless, name => Assert.Contains($"| {name} |", made["USERS.md"]));
        Assert.Contains("look like secrets", made.Config);
    }

    [Fact]
    public async Task Numbers_of_tokens_are_not_hidden()
    {
        var made = await Scaffolded.FromSqlAsync("CREATE TABLE call (tokens INT, token_in INT, cost_per_token REAL)");

        Assert.DoesNotContain("hidden", made.Config);
    }

    [Fact]
    public async Task A_secret_key_reaches_no_path_and_no_child()
    {
        var made = await Scaffolded.FromSqlAsync("""
            CREATE TABLE session (token TEXT PRIMARY KEY, started INT);
            CREATE TABLE request (made_in REFERENCES session, status INT);
            CREATE TABLE api_keys (id INTEGER PRIMARY KEY, key TEXT);
            INSERT INTO session VALUES ('swordfish', 5);
            INSERT INTO request VALUES ('swordfish', 404);
            INSERT INTO api_keys VALUES (1, 'swordfish');
            """);

        Assert.DoesNotContain("swordfish", made.AllText);
        Assert.Contains("| 404 |", made.Files.Single(file => Path.GetFileName(file.Key) == "CONTEXT.md").Value);
    }

    [Fact]
    public async Task Lists_leave_binary_columns_out_and_keep_generated_ones()
    {
        var made = await Scaffolded.FromSqlAsync("""
            CREATE TABLE album (id BLOB PRIMARY KEY, cover BLOB);
            CREATE TABLE photo (album_id REFERENCES album, data, width INT, twice AS (width * 2));
            INSERT INTO album VALUES (x'00ff', zeroblob(100000));
            INSERT INTO photo VALUES (x'00ff', zeroblob(100000), 4);
            """);

        Assert.Contains("cover: [blob, 100000 bytes]", made["albums/00ff/CONTEXT.md"]);
        Assert.Equal("# Photos\n\n| width | twice |\n| --- | --- |\n| 4 | 8 |", made["albums/00ff/PHOTOS.md"]);
    }

    [Fact]
    public async Task Views_and_virtual_tables_get_a_file_unless_they_are_broken_or_an_index()
    {
        var made = await Scaffolded.FromSqlAsync("""
            CREATE TABLE note (body TEXT);
            CREATE VIEW "long notes" AS SELECT length(body) AS size FROM note;
            CREATE VIEW broken AS SELECT * FROM dropped;
            CREATE VIEW failing AS SELECT json_extract(body, '$.x') FROM note;
            CREATE VIRTUAL TABLE note_fts USING fts5 (body, content = note);
            CREATE VIRTUAL TABLE page USING fts5 (words);
            INSERT INTO note VALUES ('abc');
            INSERT INTO page VALUES ('only here');
            PRAGMA writable_schema = ON;
            INSERT INTO sqlite_master VALUES ('table', 'vec', 'vec', 0, 'CREATE VIRTUAL TABLE vec USING absent (v)');
            """);

        Assert.Equal(["LONG_NOTES.md", "NOTE.md", "PAGE.md"], made.Files.Keys);
        Assert.Contains("| only here |", made["PAGE.md"]);
        Assert.All(["broken", "failing", "note_fts", "vec"], name => Assert.Contains($"Skipped '{name}'", made.Notes));
    }

    [Fact]
    public async Task Names_that_would_be_one_path_get_a_path_each()
    {
        var made = await Scaffolded.FromSqlAsync("""
            CREATE TABLE "order line" (a); CREATE TABLE OrderLine (a); CREATE TABLE con (a); CREATE TABLE "../" (a);
            CREATE TABLE tag (id, name TEXT); CREATE TABLE tags (id, name TEXT);
            """);

        Assert.Equal(
            ["ORDER_LINE.md", "ORDER_LINE_2.md", "TABLE.md", "_CON.md", "tags-2/INDEX.md", "tags/INDEX.md"],
            made.Files.Keys);
    }
}
