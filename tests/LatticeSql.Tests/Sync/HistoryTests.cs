using System.Data.Common;
using Microsoft.Data.Sqlite;

namespace LatticeSql.Tests.Sync;

public class HistoryTests
{
    private const int Steps = 60;
    private const int ConstraintFailed = 19;

    /// <summary>Set LATTICE_HISTORIES to try more.</summary>
    public static TheoryData<int> Seeds =>
        [.. Enumerable.Range(1, int.TryParse(Wanted, out var count) ? count : 6)];

    private static string? Wanted => Environment.GetEnvironmentVariable("LATTICE_HISTORIES");

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task After_any_history_the_kept_tree_equals_a_fresh_render(int seed)
    {
        await using var project = await Project.OpenAsync(
            Histories.Config, Histories.SchemaFor(OnPostgresAttribute.Applies));
        await project.RenderAsync();
        var history = new Histories(seed, project.Folder.IsOnPostgres);
        using var other = Connect(project);
        for (var step = 0; step < Steps; step++)
        {
            Apply(other, history.Next());

            // What a plain render leaves behind must still be cleaned by a later one.
            if (step % 5 == seed % 5)
            {
                await project.RenderAsync();
                continue;
            }

            var result = await project.ReconcileAsync();
            Assert.Empty(result.Conflicts);
            Assert.Empty(result.Cleanup.Warnings);
            await project.AssertFreshAsync();
            Assert.Equal(project.Tree().Count, result.FilesWritten.Count + result.FilesSkipped);
        }
    }

    [Fact]
    public async Task A_watcher_that_races_a_history_ends_with_a_fresh_render()
    {
        await using var project = await Project.OpenAsync(
            Histories.Config, Histories.SchemaFor(OnPostgresAttribute.Applies));
        List<Exception> errors = [];
        var options = new WatchOptions { Cleanup = new(), OnError = errors.Add };
        await using var watcher = await project.Db.WatchAsync(project.Output, options);
        var history = new Histories(seed: 0, project.Folder.IsOnPostgres);
        using var other = Connect(project);
        for (var step = 1; step <= 5 * Steps; step++)
        {
            Apply(other, history.Next());
            if (step % Steps == 0)
            {
                await watcher.WhenIdleAsync();
                await project.AssertFreshAsync();
            }
        }

        Assert.Empty(errors);
    }

    private static DbConnection Connect(Project project)
    {
        if (project.Folder.IsOnPostgres)
        {
            return PostgresServer.Connect(project.Folder.Location);
        }
        var connection = new SqliteConnection($"Data Source={project.Folder["app.db"]};Pooling=False");
        connection.Open();
        Apply(connection, ["PRAGMA synchronous = OFF"]);
        return connection;
    }

    private static void Apply(DbConnection connection, List<string> statements)
    {
        foreach (var statement in statements)
        {
            TestContext.Current.TestOutputHelper?.WriteLine(statement);
            using var command = connection.CreateCommand();
            command.CommandText = statement;
            try
            {
                command.ExecuteNonQuery();
            }
            catch (DbException error) when (
                error is SqliteException { SqliteErrorCode: ConstraintFailed } or { SqlState: ['2', '3' or '5', ..] })
            {
                // A statement that fails is part of the history too.
            }
        }
    }
}
