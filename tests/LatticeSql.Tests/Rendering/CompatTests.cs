namespace LatticeSql.Tests.Rendering;

public sealed class CompatTests
{
    [Fact]
    public async Task Every_recorded_case_of_latticesql_matches_byte_for_byte()
    {
        var cases = Directory.GetDirectories(Repository.Shared("compat/render"));
        Assert.NotEmpty(cases);
        foreach (var recorded in cases)
        {
            using var folder = new TempFolder();
            File.Copy(Path.Combine(recorded, "lattice.config.yml"), folder["lattice.config.yml"]);
            await using var db = await Lattice.FromConfig(folder["lattice.config.yml"]).OpenAsync();
            await db.ExecuteAsync(await File.ReadAllTextAsync(Path.Combine(recorded, "data.sql")));

            await db.RenderAsync(folder["context"]);

            TempFolder.AssertSameTree(TempFolder.TreeAt(Path.Combine(recorded, "expected")), folder.Tree());
        }
    }
}
