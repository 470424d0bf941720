using System.Text;
using LatticeSql.Tests.Rendering;

namespace LatticeSql.Tests.Output;

public sealed class PathTests
{
    private const string Table = "CREATE TABLE t (id TEXT PRIMARY KEY, slug);";
    private const string Context = "entityContexts: { t: { slug: '{{slug}}', files: { F.md: { source: self } } } }";

    [Theory]
    [InlineData("NULL", "k1")]
    [InlineData("''", "k1")]
    [InlineData("'..'", "k1")]
    [InlineData("7", "7")]
    [InlineData("'a/b'", "a-b")]
    [InlineData("'CON'", "_CON")]
    [InlineData("'日本 😀'", "日本 😀")]
    public async Task A_slug_names_its_folder(string slug, string folder)
    {
        await using var project = await Project.OpenAsync(Context, $"{Table} INSERT INTO t VALUES ('k1', {slug})");

        await project.RenderAsync();

        Assert.Equal([$"t/{folder}/F.md"], project.Tree().Keys);
    }

    [Fact]
    public async Task Any_slugs_give_distinct_portable_folders_in_any_order()
    {
        var slugs = Pieces.Joined(
            most: 3,
            "a", "A", "é", "e\u0301", "ß", "SS", ".", "..", "/", "\\", " ", ":", "*", "con", "NUL", "\0", "\n", "😀",
            "中", "-", "1", "=", ".git", new string('長', 300));
        List<(string Id, string Slug)> rows = [];
        Seeded.Check(slugs, 300, slug => rows.Add(($"{rows.Count}", slug)));

        var tree = await RenderAsync(rows);

        TempFolder.AssertSameTree(tree, await RenderAsync(Enumerable.Reverse(rows)));
        Assert.Equal(rows.Count, tree.Keys.DistinctBy(path => path.Normalize().ToUpperInvariant()).Count());
        Assert.All(tree.Keys, path =>
        {
            Assert.Matches("""^t/[^\x00-\x1f/\\:*?"<>|]*[^\x00-\x1f/\\:*?"<>|. ]/F\.md$""", path);
            Assert.DoesNotMatch(@"(?i)^t/((con|nul) *[./]|\.git/)", path);
            Assert.InRange(Encoding.UTF8.GetByteCount(path.Split('/')[1]), 1, 255);
        });
    }

    [Fact]
    public async Task Equal_slugs_get_as_much_of_their_keys_as_tells_them_apart() => Assert.Equal(
        ["t/A-12345678abcd/F.md", "t/a-12345678wxyz/F.md"],
        (await RenderAsync([("12345678abcd0", "A"), ("12345678wxyz0", "a")])).Keys);

    [Theory]
    [InlineData("t: { outputFile: ../T.md }", "leaves the output folder")]
    [InlineData("t: { outputFile: .lattice/T.md }", "reserved")]
    [InlineData("t: { outputFile: T.md }, u: { outputFile: t.md }", "clashes")]
    [InlineData("t: { outputFile: T }, u: { outputFile: T/U.md }", "clashes")]
    public async Task A_bad_path_is_refused_before_anything_is_written(string entities, string problem)
    {
        await using var project = await Project.OpenAsync($"entities: {{ {entities} }}", $"{Table} CREATE TABLE u (a)");

        Assert.Contains(problem, (await Assert.ThrowsAnyAsync<LatticeException>(project.RenderAsync)).Message);
        Assert.False(Directory.Exists(project.Output));
    }

    [Fact]
    public async Task A_multi_table_file_cannot_take_a_declared_path()
    {
        await using var project = await Project.OpenAsync("entities: { t: { outputFile: T.md } }", Table, builder =>
            builder.Multi(
                "m", (db, token) =>
                    db.QueryAsync("SELECT 1", cancellationToken: token), _ => "t.md", [], (_, _) => ""));

        Assert.Contains("no other file", (await Assert.ThrowsAnyAsync<LatticeException>(project.RenderAsync)).Message);
    }

    [Fact]
    public async Task The_output_folders_name_is_not_doubled_and_no_output_file_means_no_file()
    {
        await using var project = await Project.OpenAsync(
            "entities: { t: { outputFile: context/T.md }, u: { fields: { id: text } } }", Table);
        project.Write("context/T.md", "old");

        var result = await project.RenderAsync();

        Assert.Equal(["T.md", "context/T.md"], project.Tree().Keys);
        Assert.Contains("no longer kept up to date", Assert.Single(result.Warnings));
    }

    [Theory]
    [InlineData("agents")]
    [InlineData("agents/builder")]
    [InlineData(".lattice")]
    [InlineData(".lattice/staging")]
    [InlineData(".lattice/conflicts")]
    public async Task Nothing_is_written_through_a_linked_folder(string path)
    {
        await using var project = await Project.OpenAsync(Team.Config, Team.Sql);
        var (outside, link) = (Directory.CreateDirectory(project.Folder["outside"]), Path.Join(project.Output, path));
        Directory.CreateDirectory(Path.GetDirectoryName(link)!);
        Directory.CreateSymbolicLink(link, outside.FullName);

        Assert.Contains("symbolic link", (await Assert.ThrowsAnyAsync<LatticeException>(project.RenderAsync)).Message);
        Assert.Empty(outside.GetFileSystemInfos());
    }

    [Theory]
    [InlineData("agents/builder/AGENT.md")]
    [InlineData(".lattice/manifest.json")]
    public async Task A_linked_file_is_replaced_and_its_target_left_alone(string path)
    {
        await using var project = await Team.RenderedAsync();
        File.Delete(Path.Join(project.Output, path));
        File.CreateSymbolicLink(Path.Join(project.Output, path), project.Folder.Write("mine", "mine"));
        project.Sql("UPDATE agent SET role = 'new'");

        await project.RenderAsync();

        Assert.Equal("mine", project.Folder.Read("mine"));
        Assert.NotEqual("mine", project[path]);
    }

    [Fact]
    public async Task Nothing_is_deleted_through_a_link()
    {
        await using var project = await Team.RenderedAsync();
        Directory.Move(project.Folder["context/agents/writer"], project.Folder["outside"]);
        Directory.CreateSymbolicLink(project.Folder["context/agents/writer"], project.Folder["outside"]);
        project.Sql("DELETE FROM agent WHERE id = 'a3'");

        await project.ReconcileAsync();

        Assert.Equal(["AGENT.md", "CONTEXT.md"], project.Folder.Tree("outside").Keys);
    }

    private static async Task<SortedDictionary<string, string>> RenderAsync(IEnumerable<(string Id, string Slug)> rows)
    {
        await using var project = await Project.OpenAsync($"security: {{ sanitize: false }}\n{Context}", Table);
        foreach (var (id, slug) in rows)
        {
            await project.Db.Table("t").InsertAsync(new { id, slug });
        }

        await project.RenderAsync();
        return project.Tree();
    }
}
