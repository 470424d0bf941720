using LatticeSql.Tests.Storage;
using static LatticeSql.Tests.Storage.Stores;

namespace LatticeSql.Tests.Writes;

public class EncryptionTests : IDisposable
{
    private const string Passphrase = "example-passphrase";
    private const string Hello = "enc:S4PCEnq5nS37C6Jc/GfKAfBfk39bNjAw9SmapA/7RHaN";

    private readonly TempFolder _folder = new();

    public EncryptionTests() => _folder.Sql($"""
        CREATE TABLE vault (id TEXT PRIMARY KEY, name TEXT, secret TEXT, uses INTEGER, due DATETIME, updated_at TEXT);
        INSERT INTO vault (id, name, secret) VALUES ('old', 'plain', '{Hello}');
        """);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Every_read_decrypts_the_values_of_latticesql()
    {
        await using var db = await OpenAsync(Passphrase);
        var vault = db.Table("vault");

        Row?[] rows =
        [
            await vault.GetAsync("old"), .. await vault.QueryAsync(), await vault.StreamAsync().SingleAsync(),
            .. await vault.GetActiveAsync(), await vault.GetByNaturalKeyAsync("secret", "hello"),
        ];

        Assert.Equal(Enumerable.Repeat("plain hello", 5), rows.Select(row => $"{row!["name"]} {row["secret"]}"));
        Assert.Equal(Hello, await db.ScalarAsync<string>("SELECT secret FROM vault"));
    }

    [Fact]
    public async Task Every_write_encrypts_text_that_is_not_empty_but_for_key_and_timestamps()
    {
        await using var db = await OpenAsync(Passphrase);
        var vault = db.Table("vault");

        await vault.InsertAsync(new { id = "a", name = "", secret = "classified", uses = 1, updated_at = "now" });
        await vault.UpsertAsync(new { id = "b", secret = "classified" });
        await vault.UpsertByNaturalKeyAsync("name", "classified", new { id = "c" });
        await vault.UpsertByAsync("name", "classified", new { secret = Hello });
        await vault.EnrichByNaturalKeyAsync("name", "plain", new { secret = "classified" });
        await vault.LinkAsync(new { id = "d", secret = "classified" });

        var stored = await db.QueryAsync("SELECT * FROM vault ORDER BY id");
        Assert.DoesNotContain("classified", string.Concat(stored));
        Assert.Equal(5, stored.Select(row => row.Text("secret")).Distinct().Count());
        Assert.Equal(("", 1L, "now"), (stored[0]["name"], stored[0]["uses"], stored[0]["updated_at"]));
        Assert.Equal(
            $"classified,classified,{Hello},classified,classified",
            await vault.ListAsync("secret", Query.All.OrderBy("id")));
    }

    [Theory]
    [InlineData("wrong-passphrase", "the encryption key is wrong")]
    [InlineData(null, "there is no key")]
    public async Task A_wrong_or_missing_key_neither_reads_nor_writes(string? key, string cause)
    {
        await using var db = await OpenAsync(key);

        var read = await FailsAsync(() => db.Table("vault").GetAsync("old"), "vault.secret", cause);
        var write = await FailsAsync(() => db.Table("vault").InsertAsync(new { name = "classified" }), cause);

        Assert.DoesNotMatch("passphrase|classified|S4PC", $"{read} {write}");
        Assert.Equal(1, await db.Table("vault").CountAsync());
    }

    [Fact]
    public async Task A_damaged_value_is_an_error_and_no_error_shows_a_secret()
    {
        await using var db = await OpenAsync(Passphrase);

        var error = await FailsAsync(() => db.Table<Numbered>("vault").GetAsync("old"), "vault.secret of row 'old'");
        Assert.DoesNotContain("hello", error.ToString());
        Assert.DoesNotContain(Passphrase, new LatticeOptions { EncryptionKey = Passphrase }.ToString());
        foreach (var damaged in new[] { "enc:", "enc:!", Hello[..^4], Hello[..^1] + "A" })
        {
            await db.ExecuteAsync("UPDATE vault SET secret = ?", damaged);
            await FailsAsync(() => db.Table("vault").GetAsync("old"), "damaged");
        }
    }

    [Fact]
    public async Task Encrypted_text_is_not_compared_and_a_key_is_not_encrypted()
    {
        await using var db = await OpenAsync(Passphrase);
        await using var keyed = await OpenAsync(Passphrase, "id");
        var vault = db.Table("vault");

        await FailsAsync(() => vault.QueryAsync(new { secret = "hello" }), "'vault.secret' is encrypted");
        await FailsAsync(() => vault.QueryAsync(Query.All.OrderBy("due")), "'vault.due' is encrypted");
        await FailsAsync(() => keyed.Table("vault").CountAsync(), "'vault.id' is a key");
        Assert.Equal(1, await vault.CountAsync(Filter.IsNotNull("secret")));
        Assert.Equal(0, await vault.CountAsync(Filter.Gt("uses", 0)));
    }

    [Fact]
    public async Task A_context_may_name_the_columns_and_hidden_ones_are_still_read()
    {
        await using var db = await _folder.Database()
            .Options(options => options with { EncryptionKey = Passphrase })
            .Table("vault", table => table.Hidden("secret"))
            .Context("vault", context => context.Slug("id").Protected().Encrypted("secret")).OpenAsync();

        await db.Table("vault").UpdateAsync("old", new { name = "open" });

        Assert.Equal("hello", await db.Table("vault").ListAsync("secret", new { name = "open" }));
    }

    [Fact]
    public async Task A_column_that_another_process_adds_is_decrypted()
    {
        await using var db = await OpenAsync(Passphrase);
        await db.Table("vault").CountAsync();

        _folder.Sql($"ALTER TABLE vault ADD COLUMN note TEXT DEFAULT '{Hello}'");

        Assert.Equal("hello", await db.Table("vault").ListAsync("note"));
    }

    private Task<Lattice> OpenAsync(string? key, params string[] columns) => _folder.Database()
        .Options(options => options with { EncryptionKey = key })
        .Table("vault", table => table.Encrypted(columns))
        .OpenAsync();

    private sealed record Numbered(int Secret);
}
