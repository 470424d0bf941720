using System.Text;
using LatticeSql.Config;
using LatticeSql.Rendering.Templates;
using static LatticeSql.Tests.Config.Configs;

namespace LatticeSql.Tests.Config;

public sealed class ConfigLoaderTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("./not/there/yet.db", "not/there/yet.db")]
    [InlineData(@".\data\app.db", "data/app.db")]
    [InlineData("file:data/app.db", "data/app.db")]
    [InlineData("file:///srv/my%20app.db", "/srv/my app.db")]
    [InlineData("../app.db", "../app.db")]
    public void Database_is_relative_to_the_config(string db, string path) =>
        Assert.Equal(Path.GetFullPath(path, Folder), Parse($"db: {db}").Database);

    [Theory]
    [InlineData("':memory:'")]
    [InlineData("'file::memory:'")]
    public void Database_can_be_in_memory(string db) => Assert.Equal(Definitions.InMemory, Parse($"db: {db}").Database);

    [Fact]
    public void Options_are_read()
    {
        var definitions = Parse(Everything);
        var options = definitions.Options;

        Assert.True(options is { Wal: false, Tracking: Tracking.Scan, Sanitize: false, IgnoreUnknownColumns: true });
        Assert.Equal((TimeSpan.FromMilliseconds(250), 99), (options.BusyTimeout, options.LiquidSteps));
        Assert.Equal(("open sesame", 50), (options.EncryptionKey, options.FieldLimits["notes"]));
        Assert.Equal(["task"], options.AuditTables);
        Assert.Empty(definitions.Warnings);
    }

    [Fact]
    public void Migration_versions_are_kept_as_written()
    {
        var migrations = Parse("""
            db: app.db
            migrations:
              - { version: 1.10, sql: a }
              - { version: 007, sql: b }
              - { version: 2026-04-01, sql: c }
            """).Migrations;

        Assert.Equal(["1.10", "007", "2026-04-01"], migrations.Select(migration => migration.Version));
        Assert.Equal([3, 4, 5], migrations.Select(migration => migration.Origin.Line));
    }

    [Fact]
    public void Merge_keys_keep_order_and_yield_to_written_keys()
    {
        var columns = Parse("""
            x-key: &key { id: uuid, made: date }
            x-stamps: &stamps { made: text, seen: &number int }
            db: app.db
            entities:
              task:
                fields: { title: text, <<: [*key, *stamps], id: *number }
            """).Tables[0].Columns;

        Assert.Equal(
            ["title Text", "id Integer", "made Date", "seen Integer"],
            columns.Select(column => $"{column.Name} {column.Type}"));
    }

    [Theory]
    [InlineData("x-a: { a: &file app.db, b: c }\ndb: *file")]
    [InlineData("name: a\n\t\n  \t\n\t# A note\ndb:\tapp.db\t# Another")]
    [InlineData("%YAML 1.2\n---\ndb: app.db\n...\n---\n")]
    [InlineData("{\n  \"db\": \"app.db\"\n}")]
    public void Unusual_but_valid_YAML_is_read(string yaml) =>
        Assert.Equal(Path.Combine(Folder, "app.db"), Parse(yaml).Database);

    [Fact]
    public void Liquid_files_are_read_and_listed()
    {
        var template = _folder["templates/t.liquid"];
        _folder.Write("templates/t.liquid", "");
        File.WriteAllText(template, "é ${NOT_A_VARIABLE}\r\n", Encoding.Unicode);
        var path = _folder.Write(
            "c.yml", WithEntity("{ outputFile: T.md, render: { liquidFile: templates/t.liquid } }"));

        var definitions = ConfigLoader.Load(path);
        File.WriteAllText(template, "other");

        Assert.Equal(new LiquidTemplate("é ${NOT_A_VARIABLE}\n"), definitions.Tables[0].File!.Template);
        Assert.Equal([path, template], definitions.SourceFiles.Select(file => file.Path));
        Assert.NotEqual(definitions.Fingerprint, ConfigLoader.Load(path).Fingerprint);
    }

    [Fact]
    public void Fingerprint_follows_meaning_and_not_layout()
    {
        var plain = Parse(WithEntity("{ outputFile: T.md, fields: { a: text, b: text } }")).Fingerprint;
        string? With(string entity) => Parse("# Note\n" + WithEntity(entity), ("FILE", "T.md")).Fingerprint;

        Assert.Matches("^[0-9a-f]{32}$", plain);
        Assert.Equal(plain, With("\n    outputFile: ${FILE}\n    fields: { a: &t 'text', b: *t }"));
        Assert.NotEqual(plain, With("{ outputFile: T.md, fields: { b: text, a: text } }"));
        Assert.NotEqual(plain, With("{ outputFile: U.md, fields: { a: text, b: text } }"));
    }

    [Fact]
    public void Fingerprint_leaves_the_encryption_key_out()
    {
        Assert.Equal(Parse(Everything, ("KEY", "one")).Fingerprint, Parse(Everything, ("KEY", "two")).Fingerprint);
        Assert.NotEqual(Parse("db: a").Fingerprint, Parse("db: a\nsecurity: { encryptionKey: k }").Fingerprint);
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("utf-32")]
    public void Config_saved_on_Windows_reads_like_a_clean_one(string encoding)
    {
        File.WriteAllText(_folder["c.yml"], Everything.ReplaceLineEndings("\r\n"), Encoding.GetEncoding(encoding));

        Assert.Equal(Parse(Everything).Fingerprint, ConfigLoader.Load(_folder["c.yml"]).Fingerprint);
    }

    [Fact]
    public void Legacy_code_page_is_named_with_its_line()
    {
        File.WriteAllText(_folder["c.yml"], "db: app.db\r\nname: Café\r\n", Encoding.Latin1);

        var error = Assert.Throws<ConfigException>(() => ConfigLoader.Load(_folder["c.yml"]));

        Assert.Equal((_folder["c.yml"], 2), (error.File, error.Line));
        Assert.Contains("Windows-1252", error.Message);
    }

    [Theory]
    [InlineData("missing/c.yml", "does not exist")]
    [InlineData(".", "is a folder")]
    public void Unreadable_config_names_the_cause(string path, string cause) =>
        Assert.Contains(cause, Assert.Throws<ConfigException>(() => ConfigLoader.Load(_folder[path])).Message);

    [Fact]
    public void Compat_configs_load_without_a_warning()
    {
        var paths = Directory.GetFiles(Repository.Shared("compat"), "lattice.config.yml", SearchOption.AllDirectories);

        Assert.NotEmpty(paths);
        Assert.All(paths, path => Assert.True(ConfigLoader.Load(path) is { Tables.Count: > 0, Warnings: [] }));
    }
}
