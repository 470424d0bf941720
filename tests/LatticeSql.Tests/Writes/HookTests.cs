using LatticeSql.Tests.Storage;
using static LatticeSql.Tests.Storage.Stores;

namespace LatticeSql.Tests.Writes;

public class HookTests
{
    private readonly List<string> _heard = [];

    [Fact]
    public async Task A_hook_hears_what_was_passed_and_nothing_of_links_or_missing_rows()
    {
        await using var db = await InMemory.WithTasks().OnWrite("task", Hear).OpenAsync();
        var tasks = db.Table("task");

        await tasks.InsertAsync(new { Id = "a", Title = "x\0" });
        await tasks.UpdateAsync("a", new { status = "open" });
        await tasks.UpdateAsync("missing", new { status = "open" });
        await tasks.EnrichByNaturalKeyAsync("title", "x", new { priority = 1 });
        await tasks.DeleteAsync("a");
        await tasks.DeleteAsync("a");
        await tasks.LinkAsync(new { title = "link" });
        await tasks.UnlinkAsync(new { title = "link" });

        Assert.Equal(
            [
                """Insert a {"id":"a","title":"x"}""",
                """Update a {"status":"open"}""",
                """Update a {"priority":1}""",
                """Delete a {"id":"a"}""",
            ],
            _heard);
    }

    [Fact]
    public async Task Watched_columns_filter_updates_only()
    {
        await using var db = await InMemory.WithTasks()
            .OnWrite("TASK", Hear, WriteOperations.Insert | WriteOperations.Update, ["status"]).OpenAsync();
        var tasks = db.Table("task");

        await tasks.InsertAsync(new { id = "a", title = "x" });
        await tasks.UpdateAsync("a", new { title = "y" });
        await tasks.UpdateAsync("a", new { status = "open" });
        await tasks.DeleteAsync("a");

        Assert.Equal(["""Insert a {"id":"a","title":"x"}""", """Update a {"status":"open"}"""], _heard);
    }

    [Fact]
    public async Task Hooks_follow_the_commit_and_never_a_rollback()
    {
        await using var db = await InMemory.WithTasks().OnWrite("task", Hear).OpenAsync();
        var tasks = db.Table("task");

        await db.TransactionAsync(async () =>
        {
            await tasks.UpsertAsync(new { id = "a", title = "" });
            await FailsAsync(() => tasks.InsertManyAsync([new { id = "b", title = "" }, new { id = "a", title = "" }]));
            Assert.Empty(_heard);
        });
        await Assert.ThrowsAsync<TimeoutException>(() => db.TransactionAsync(async () =>
        {
            await tasks.UpsertAsync(new { id = "c", title = "" });
            throw new TimeoutException();
        }));

        Assert.Equal(["""Insert a {"id":"a","title":""}"""], _heard);
    }

    [Fact]
    public async Task A_hook_may_write_and_its_failure_harms_nobody()
    {
        await using var db = await InMemory.WithTasks().OpenWithAsync("CREATE TABLE log (line)");
        await db.DefineAsync(more => more
            .OnWrite("task", _ => throw new TimeoutException("too slow"))
            .OnWrite("task", write => db.Table("log").UpsertAsync(new { line = write.Row["title"] })));
        db.Error += (_, _) => throw new TimeoutException();
        db.Error += (_, error) => _heard.Add(error.Message);

        await db.Table("task").InsertReturningAsync(new { title = "a" });

        Assert.Equal(["A write hook on 'task' failed: too slow"], _heard);
        Assert.Equal("a", await db.Table("log").ListAsync("line"));
    }

    [Fact]
    public async Task The_audit_tells_what_each_write_to_its_tables_did()
    {
        await using var db = await InMemory.WithTasks().Options(options => options with { AuditTables = ["seat"] })
            .OpenWithAsync("CREATE TABLE seat (room, number, holder, PRIMARY KEY (room, number))");
        db.Audit += (_, audit) => _heard.Add($"{audit.Operation} {audit.Table} {audit.Id}");

        await db.Table("seat").UpsertAsync(new { room = "a", number = 1 });
        await db.Table("seat").UpsertAsync(new { room = "a", number = 1, holder = "Bob" });
        await db.Table("seat").DeleteAsync(("a", 1));
        await db.Table("task").InsertAsync(new { title = "not audited" });

        const string Seat = """seat {"room":"a","number":1}""";
        Assert.Equal([$"Insert {Seat}", $"Update {Seat}", $"Delete {Seat}"], _heard);
    }

    private Task Hear(WriteEvent write)
    {
        _heard.Add($"{write.Operation} {write.Key["id"]} {write.Row}");
        return Task.CompletedTask;
    }
}
