using LatticeSql.Tests.Storage;
using Microsoft.Extensions.Time.Testing;
using static LatticeSql.Tests.Storage.Stores;

namespace LatticeSql.Tests.Writes;

public class NaturalKeyTests
{
    private const string First = "2026-03-25T10:30:00.000Z";
    private const string Later = "2026-03-25T11:30:00.000Z";

    private readonly FakeTimeProvider _clock = new(new DateTimeOffset(2026, 3, 25, 10, 30, 0, TimeSpan.Zero));

    [Fact]
    public async Task An_upsert_stamps_the_row_and_keeps_its_id()
    {
        await using var db = await OpenAsync();
        var agents = db.Table("agent");

        await agents.UpsertByNaturalKeyAsync("name", "Al\0ice", new { id = "a", role = "x" }, new("one", "h1", "org"));
        _clock.Advance(TimeSpan.FromHours(1));
        var id = await agents.UpsertByNaturalKeyAsync(
            "name", "Al\0ice", new { id = "b", role = (string?)null }, new("two", OrgId: "other"));

        Assert.Equal("a", id);
        Assert.Equal(
            ["a", "Alice", null, First, Later, null, "two", "h1", "org"],
            (await agents.GetByNaturalKeyAsync("name", "Alice"))!.Values);
    }

    [Fact]
    public async Task A_soft_deleted_row_is_neither_found_nor_revived()
    {
        await using var db = await OpenAsync();
        var agents = db.Table("agent");
        await agents.InsertAsync(new { id = "old", name = "Alice", deleted_at = First });

        Assert.Null(await agents.GetByNaturalKeyAsync("name", "Alice"));
        Assert.False(await agents.EnrichByNaturalKeyAsync("name", "Alice", new { role = "x" }));
        Assert.NotEqual("old", await agents.UpsertByNaturalKeyAsync("name", "Alice", new { }));
        Assert.Equal($",{First}", await agents.ListAsync("deleted_at", Query.All.OrderBy("deleted_at")));
    }

    [Fact]
    public async Task Enriching_sets_only_what_is_not_null()
    {
        await using var db = await OpenAsync();
        var agents = db.Table("agent");
        await agents.InsertAsync(new { id = "a", name = "Alice", role = "kept" });

        Assert.True(await agents.EnrichByNaturalKeyAsync("name", "Alice", new { role = (string?)null, org_id = "o" }));

        Assert.Equal(["a", "Alice", "kept", null, First, null, null, null, "o"], (await agents.GetAsync("a"))!.Values);
    }

    [Fact]
    public async Task Rows_that_their_source_no_longer_lists_are_soft_deleted()
    {
        await using var db = await OpenAsync();
        var agents = db.Table("agent");
        await agents.InsertManyAsync(
        [
            new { name = "Alice", source_file = "a.yml" },
            new { name = "Bob", source_file = "a.yml" },
            new { name = "Cy", source_file = "b.yml" },
        ]);

        Assert.Equal(0, await agents.SoftDeleteMissingAsync("name", "a.yml", []));
        Assert.Equal(1, await agents.SoftDeleteMissingAsync("name", "a.yml", ["Alice"]));
        Assert.Equal(0, await agents.SoftDeleteMissingAsync("name", "a.yml", ["Alice"]));

        Assert.Equal("Bob", await agents.ListAsync("name", new { deleted_at = First, updated_at = First }));
    }

    [Theory]
    [InlineData(", PRIMARY KEY (a, b)")]
    [InlineData(", id TEXT PRIMARY KEY, UNIQUE (a, b)")]
    public async Task A_link_is_made_once_and_changed_only_if_asked(string key)
    {
        await using var db = await InMemory.OpenWithAsync($"CREATE TABLE link (a, b, level{key})");
        var links = db.Table("link");

        Assert.True(await links.LinkAsync(new { a = 1, b = 1, level = "first" }));
        Assert.False(await links.LinkAsync(new { a = 1, b = 1, level = "ignored" }));
        Assert.Equal("first", await links.ListAsync("level"));
        Assert.False(await links.LinkAsync(new { a = 1, b = 1, level = "second" }, upsert: true));
        Assert.Equal("second", await links.ListAsync("level"));
    }

    [Fact]
    public async Task Links_need_no_constraint_and_go_by_all_the_given_columns()
    {
        await using var db = await InMemory.OpenWithAsync("CREATE TABLE link (a, b)");
        var links = db.Table("link");
        foreach (var (a, b) in new[] { (1, 1), (1, 1), (1, 2), (2, 1), (2, 2) })
        {
            await links.LinkAsync(new { a, b });
        }

        Assert.Equal(0, await links.UnlinkAsync(new { }));
        Assert.Equal(1, await links.UnlinkAsync(new { a = 2, b = 1 }));
        Assert.Equal(2, await links.UnlinkAsync(new { a = 1 }));
        Assert.Equal(1, await links.CountAsync());
    }

    private Task<Lattice> OpenAsync() => InMemory.Options(options => options with { Clock = _clock }).OpenWithAsync("""
        CREATE TABLE agent (
          id TEXT PRIMARY KEY, name, role, created_at, updated_at, deleted_at, source_file, source_hash, org_id)
        """);
}
