using CsCheck;
using static LatticeSql.Tests.Storage.Stores;

namespace LatticeSql.Tests.Storage;

public class QueryTests
{
    private const string Rows = """
        CREATE TABLE t (id INTEGER PRIMARY KEY, name TEXT, rank INTEGER, deleted_at TEXT);
        INSERT INTO t VALUES (1, 'Ann', 2, NULL), (2, 'Bob', 1, 'then'), (3, 'Abe', 2, NULL), (4, NULL, NULL, NULL);
        """;

    [Fact]
    public async Task Each_operator_keeps_the_rows_that_it_names()
    {
        await using var db = await InMemory.OpenWithAsync(Rows);
        (Filter Filter, string Ids)[] cases =
        [
            (Filter.Eq("rank", 2), "1,3"), (Filter.Ne("rank", 2), "2"), (Filter.Gt("rank", 1), "1,3"),
            (Filter.Gte("rank", 1), "1,2,3"), (Filter.Lt("rank", 2), "2"), (Filter.Lte("rank", 2), "1,2,3"),
            (Filter.Like("name", "a%"), "1,3"), (Filter.In("name", new[] { "Bob", "Abe", "Zoe" }), "2,3"),
            (Filter.IsNull("name"), "4"), (Filter.IsNotNull("name"), "1,2,3"), (Filter.Eq("name", null), "4"),
            (Filter.In("name", "Bob"), "2"), (Filter.In("id", Array.Empty<int>()), ""),
        ];

        foreach (var (filter, ids) in cases)
        {
            Assert.Equal(ids, await db.Table("t").ListAsync("id", filter));
        }
    }

    [Fact]
    public async Task Soft_deleted_rows_are_read_unless_left_out()
    {
        await using var db = await InMemory.OpenWithAsync(Rows + "CREATE TABLE bare (n); INSERT INTO bare VALUES (1)");
        var table = db.Table("t");

        Assert.NotNull(await table.GetAsync(2));
        Assert.Equal((4, 3), (await table.CountAsync(), await table.CountActiveAsync()));
        Assert.Equal([4L, 3L, 1L], (await table.GetActiveAsync()).Select(row => row["id"]));
        Assert.Equal("2", await table.ListAsync("id", Query.All.Live().Where(Filter.IsNotNull("deleted_at"))));
        Assert.Single(await db.Table("bare").GetActiveAsync());
        Assert.Equal(1, await db.Table("bare").CountActiveAsync());
    }

    [Fact]
    public async Task A_misspelt_table_or_column_gets_the_nearest_name()
    {
        await using var db = await InMemory.WithTasks().OpenAsync();

        await FailsAsync(() => db.Table("tasks").CountAsync(), "no table 'tasks'", "'task'");
        await FailsAsync(() => db.Table("task").QueryAsync(new { titel = "x" }), "no column 'titel'", "'title'");
        await FailsAsync(() => db.Table("task").QueryAsync(Query.All.OrderBy("id; DROP TABLE task")), "no column");
    }

    [Fact]
    [OnlySqlite]
    public async Task A_list_may_be_longer_than_SQLite_has_parameters()
    {
        await using var db = await InMemory.Options(options => options with { Sanitize = false })
            .OpenWithAsync("CREATE TABLE t (id INTEGER PRIMARY KEY, loose, text TEXT)");
        object?[] values =
        [
            "a\0b", "\"'\\", "", 0.1, 1e300, double.PositiveInfinity, long.MinValue, new byte[] { 0, 1 },
            Array.Empty<byte>(), null,
        ];
        var table = db.Table("t");
        await table.InsertManyAsync(values.Select(loose => new { loose }));
        await table.InsertAsync(new { loose = "a", text = 7 });
        var padding = Enumerable.Range(5, 40_000).Cast<object?>().ToList();

        Assert.Equal(values.Length, await table.CountAsync(Filter.In("loose", padding.Concat(values))));
        Assert.Equal(1, await table.CountAsync(Filter.In("text", padding)));
        Assert.Equal(7, await table.CountAsync(Filter.In("id", padding.Select(number => $"{number}"))));
    }

    [Fact]
    public async Task Filters_order_and_paging_agree_with_a_model()
    {
        var value = Gen.Long[0, 5].Nullable();
        var condition = Gen.Select(Gen.Int[0, 1], Gen.Int[0, 8], Gen.Long[0, 5], value.Array[0, 5]);
        List<long?[]> rows = [];
        Seeded.Check(value.Array[2], 60, rows.Add);
        List<((int Column, int Op, long Operand, long?[] List)[], bool, int, int)> cases = [];
        Seeded.Check(Gen.Select(condition.Array[0, 3], Gen.Bool, Gen.Int[0, 4], Gen.Int[0, 30]), 300, cases.Add);
        await using var db = await InMemory.OpenWithAsync("CREATE TABLE t (id INTEGER PRIMARY KEY, c0 INT, c1 INT)");
        await db.ExecuteAsync("CREATE INDEX by_values ON t (c0, c1 DESC)");
        await db.Table("t").InsertManyAsync(rows.Select((row, id) => new { id, c0 = row[0], c1 = row[1] }));

        foreach (var (conditions, descending, skip, take) in cases)
        {
            var (query, ids) = (Query.All.Skip(skip).Take(take), Enumerable.Range(0, rows.Count));
            foreach (var (column, op, operand, list) in conditions)
            {
                var (filter, holds) = Operators($"c{column}", operand, list)[op];
                (query, ids) = (query.Where(filter), ids.Where(id => holds(rows[id][column])));
            }

            query = descending ? query.OrderByDescending("c0") : query.OrderBy("c0");
            ids = descending ? ids.OrderByDescending(id => rows[id][0]) : ids.OrderBy(id => rows[id][0]);
            var expected = ids.Skip(skip).Take(take).ToList();
            Assert.Equal(string.Join(',', expected), await db.Table("t").ListAsync("id", query));
            Assert.Equal(expected.Count, await db.Table("t").CountAsync(query));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_stream_reads_one_snapshot_while_its_reader_writes(bool inMemory)
    {
        using var folder = new TempFolder();
        await using var db = await folder.Database(inMemory).OpenWithAsync("CREATE TABLE t (id INTEGER PRIMARY KEY)");
        var table = db.Table("t");
        await table.InsertManyAsync(Enumerable.Range(1, 600).Select(id => new { id }));

        var seen = 0L;
        await foreach (var row in table.StreamAsync())
        {
            Assert.Equal(++seen, row["id"]);
            if (seen == 1)
            {
                await db.ExecuteAsync("DELETE FROM t WHERE id > 10");
            }
        }

        Assert.Equal(600, seen);
        Assert.Equal(10, await db.StreamAsync<int>("SELECT id FROM t").CountAsync());
    }

    [Fact]
    public async Task A_stream_that_is_left_early_releases_its_lock()
    {
        using var folder = new TempFolder();
        await using var db = await folder.Database().Options(options => options with { Wal = false })
            .OpenWithAsync("CREATE TABLE t (id INTEGER PRIMARY KEY)");
        await db.Table("t").InsertManyAsync(Enumerable.Range(1, 600).Select(id => new { id }));

        await db.Table("t").StreamAsync().FirstAsync();

        Assert.Equal(600, await db.ExecuteAsync("DELETE FROM t"));
    }

    private static (Filter, Func<long?, bool>)[] Operators(string column, long operand, long?[] list) =>
    [
        (Filter.Eq(column, operand), value => value == operand),
        (Filter.Ne(column, operand), value => value is not null && value != operand),
        (Filter.Gt(column, operand), value => value > operand),
        (Filter.Gte(column, operand), value => value >= operand),
        (Filter.Lt(column, operand), value => value < operand),
        (Filter.Lte(column, operand), value => value <= operand),
        (Filter.In(column, list), value => list.Contains(value)),
        (Filter.IsNull(column), value => value is null),
        (Filter.IsNotNull(column), value => value is not null),
    ];
}
