using System.ComponentModel.DataAnnotations.Schema;
using static LatticeSql.Tests.Storage.Stores;

namespace LatticeSql.Tests.Storage;

public class TypedRowTests
{
    private const string Tickets = """
        CREATE TABLE ticket (
          id INTEGER PRIMARY KEY, title TEXT DEFAULT 'untitled', stage TEXT, level INTEGER,
          due_at TEXT, is_done INTEGER)
        """;

    public enum Stage
    {
        Open,
        InProgress,
    }

    [Fact]
    public async Task A_record_comes_back_as_it_went_in()
    {
        await using var db = await InMemory.OpenWithAsync(Tickets);
        var due = new DateTime(2026, 3, 25, 10, 30, 0, DateTimeKind.Utc);
        var ticket = new Ticket(7, "Fix", Stage.InProgress, Stage.InProgress, due, IsDone: true);

        Assert.Equal(ticket, await db.Table<Ticket>("ticket").InsertReturningAsync(ticket));
        Assert.Equal(
            """{"id":7,"title":"Fix","stage":"InProgress","level":1,"due_at":"2026-03-25T10:30:00.000Z","is_done":1}""",
            $"{await db.Table("ticket").GetAsync(7)}");
        Assert.Single(await db.Table("ticket").QueryAsync(new { stage = Stage.InProgress, level = Stage.InProgress }));
    }

    [Fact]
    public async Task An_unset_key_is_never_stored()
    {
        await using var db = await InMemory.OpenWithAsync(Tickets);
        var (tickets, fresh) = (db.Table<Ticket>("ticket"), new Ticket(0, null));

        Assert.Equal(new Ticket(1, "untitled"), await tickets.InsertReturningAsync(fresh));
        Assert.Equal("2", await tickets.UpsertAsync(fresh));
        await tickets.UpsertManyAsync([fresh, fresh]);
        Assert.Equal("5", await tickets.UpsertByAsync("title", "by", fresh));
        Assert.Equal("6", await tickets.UpsertByNaturalKeyAsync("title", "natural", fresh));
        await tickets.UpdateAsync(1, fresh with { Title = "changed" });

        Assert.Equal("1,2,3,4,5,6", await db.Table("ticket").ListAsync("id"));
    }

    [Fact]
    public async Task A_class_is_filled_through_its_properties()
    {
        await using var db = await InMemory.OpenWithAsync(Tickets);

        var card = await db.Table<Card>("ticket").InsertReturningAsync(new Card { Heading = "Fix", Note = "lost" });

        Assert.Equal((1, "Fix", null), (card.Id, card.Heading, card.Note));
    }

    [Fact]
    public async Task Values_are_read_in_the_shapes_that_other_programs_store()
    {
        await using var db = await InMemory.OpenAsync();
        var moment = new DateTime(2026, 3, 25, 10, 30, 0, DateTimeKind.Utc);

        foreach (var time in new[] { "'2026-03-25T10:30:00.000Z'", "'2026-03-25 10:30:00'", "1774434600" })
        {
            var read = await db.ScalarAsync<DateTime>($"SELECT {time}");
            Assert.Equal((moment, DateTimeKind.Utc), (read, read.Kind));
        }

        Assert.Equal(Stage.InProgress, await db.ScalarAsync<Stage>("SELECT 'in_progress'"));
        Assert.True(await db.ScalarAsync<bool>("SELECT 'true'"));
        Assert.Equal(3, await db.ScalarAsync<int>("SELECT 3.0"));
        Assert.Equal(0.99m, await db.ScalarAsync<decimal>("SELECT 0.99"));
        await FailsAsync(() => db.ScalarAsync<DateTime>("SELECT 1.5"), "1.5");
        await FailsAsync(() => db.ScalarAsync<int>("SELECT 2.5"), "2.5");
    }

    [Theory]
    [InlineData("stage = 'later'", "ticket.stage of row '17': \"later\" is not one of Open, InProgress.")]
    [InlineData("level = 9", "ticket.level of row '17': \"9\" is not one of")]
    [InlineData("level = -1", "ticket.level of row '17': \"-1\" is not one of")]
    [InlineData("due_at = 'soon'", "ticket.due_at of row '17': \"soon\" is not a valid DateTime.")]
    [InlineData("is_done = NULL", "ticket.is_done of row '17': null is not a valid Boolean. Make the type nullable.")]
    public async Task A_bad_value_is_named_by_table_row_and_column(string change, string message)
    {
        await using var db = await InMemory.OpenWithAsync(
            $"{Tickets}; INSERT INTO ticket (id, is_done) VALUES (17, 0); UPDATE ticket SET {change}");

        await FailsAsync(() => db.Table<Ticket>("ticket").QueryAsync(), message);
    }

    [Fact]
    public async Task A_type_that_does_not_fit_the_table_says_why()
    {
        await using var db = await InMemory.OpenAsync();

        await FailsAsync(() => db.QueryAsync<Ticket>("SELECT 1 AS id, 'x' AS titel"), "no column matches 'Title'");
        await FailsAsync(() => db.QueryAsync<Card>("SELECT 1 AS other"), "No settable property of Card");
    }

    private sealed record Ticket(
        int Id, string? Title, Stage? Stage = null, Stage? Level = null, DateTime? DueAt = null, bool IsDone = false);

    private sealed class Card
    {
        public long Id { get; init; }

        [Column("title")]
        public string? Heading { get; set; }

        [NotMapped]
        public string? Note { get; set; }
    }
}
