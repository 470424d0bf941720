namespace LatticeSql.Tests.Changes;

public class ChangeStreamTests : IDisposable
{
    private readonly CancellationTokenSource _patience = new(TimeSpan.FromSeconds(30));

    public void Dispose() => _patience.Dispose();

    [Fact]
    public async Task It_starts_with_a_reset_and_then_gives_each_changed_key_once()
    {
        await using var project = await Project.OpenAsync("", Team.Sql);
        await using var stream = project.Db.ChangesAsync(["task", "AGENT"]).GetAsyncEnumerator(_patience.Token);
        Assert.True((await NextAsync(stream)).IsReset);

        project.Sql("""
            BEGIN; UPDATE task SET title = 'x' WHERE id = 2; UPDATE task SET id = 9 WHERE id = 2;
            DELETE FROM agent WHERE id = 'a3'; COMMIT
            """);

        Assert.Equal(
            ["task {\"id\":2}", "task {\"id\":9}", "agent {\"id\":\"a3\"}"], Describe(await NextAsync(stream)));
    }

    [Fact]
    public async Task A_reader_goes_on_from_its_cursor_and_hears_only_of_its_tables()
    {
        await using var project = await Team.RenderedAsync();
        var start = await project.Db.ChangesAsync(["task"]).FirstAsync(_patience.Token);
        await project.ReopenAsync();
        project.Sql("UPDATE agent SET role = 'x'; DELETE FROM task WHERE id = 1");

        var batch = await project.Db.ChangesAsync(["task"], start.Cursor).FirstAsync(_patience.Token);

        Assert.Equal(["task {\"id\":1}"], Describe(batch));
    }

    [Theory]
    [InlineData("ALTER TABLE task ADD COLUMN due TEXT", "")]
    [InlineData("UPDATE task SET title = 'x'; DELETE FROM _lattice_changes WHERE seq = 1", "")]
    [InlineData("UPDATE task SET title = 'x'", "tracking: scan")]
    [OnlySqlite]
    public async Task What_the_log_cannot_tell_is_a_reset(string change, string config)
    {
        await using var project = await Project.OpenAsync(config, Team.Sql);
        await using var stream = project.Db.ChangesAsync(["task"]).GetAsyncEnumerator(_patience.Token);
        await NextAsync(stream);

        project.Sql(change);

        Assert.True((await NextAsync(stream)).IsReset);
    }

    [Fact]
    public async Task A_cursor_of_other_tables_or_of_nothing_is_a_reset()
    {
        await using var project = await Project.OpenAsync("", Team.Sql);
        await project.Db.ChangesAsync(["task", "agent"]).FirstAsync(_patience.Token);
        var start = await project.Db.ChangesAsync(["task"]).FirstAsync(_patience.Token);

        Assert.True(
            (await project.Db.ChangesAsync(["task", "agent"], start.Cursor).FirstAsync(_patience.Token)).IsReset);
        Assert.True((await project.Db.ChangesAsync(["task"], "nonsense").FirstAsync(_patience.Token)).IsReset);
    }

    private static async Task<ChangeBatch> NextAsync(IAsyncEnumerator<ChangeBatch> stream)
    {
        Assert.True(await stream.MoveNextAsync());
        return stream.Current;
    }

    private static List<string> Describe(ChangeBatch batch) =>
        [.. batch.Changes.Select(change => $"{change.Table} {change.Key}")];
}
