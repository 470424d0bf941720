namespace LatticeSql.Tests.Rendering;

public class SqlOfManyTests
{
    private const string Sql = """
        CREATE TABLE shop (id TEXT PRIMARY KEY);
        CREATE TABLE sale (id INTEGER PRIMARY KEY, shop_id TEXT, item TEXT);
        INSERT INTO shop VALUES ('north'), ('south'), ('west');
        INSERT INTO sale VALUES (1, 'north', 'rope'), (2, 'north', 'tent'), (3, 'south', 'lamp');
        """;

    [Fact]
    public async Task A_moved_row_renders_the_two_entities_that_it_concerns()
    {
        await using var project = await OpenAsync(shop => shop);
        await project.CountRenderedAsync();

        project.Sql("UPDATE sale SET shop_id = 'west' WHERE id = 2");

        Assert.Equal(2, await project.CountRenderedAsync());
        Assert.Contains("rope", project["shop/north/LAST.md"]);
        Assert.Contains("tent", project["shop/west/LAST.md"]);
    }

    [Fact]
    public async Task A_file_can_stay_out_of_packs()
    {
        await using var project = await OpenAsync(shop => shop.OutOfPacks("LAST.md"));
        await project.CountRenderedAsync();

        Assert.Contains("lamp", project["shop/south/LAST.md"]);
        Assert.DoesNotContain("lamp", (await project.Db.PackAsync("south")).Text);
    }

    private static Task<Project> OpenAsync(Func<ContextBuilder, ContextBuilder> more) => Project.OpenAsync(
        "",
        Sql,
        builder => builder.Context("shop", shop => more(shop.File("SHOP.md", Source.Self, Template.Detail).File(
            "LAST.md",
            Source.SqlOfMany("sale", "shop_id", "SELECT item FROM sale WHERE shop_id = :id ORDER BY id DESC LIMIT 1"),
            Template.Table))));
}
