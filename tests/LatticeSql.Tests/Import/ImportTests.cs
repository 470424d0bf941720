using System.IO.Compression;
using System.Text;
using ClosedXML.Excel;

namespace LatticeSql.Tests.Import;

public class ImportTests
{
    private const string Table = """
        CREATE TABLE t (id INTEGER PRIMARY KEY, a TEXT, n INTEGER CHECK (n < 100)); INSERT INTO t VALUES (1, 'old', 1)
        """;

    [Theory]
    [InlineData("t.csv", "a,d\nx,03/04/2030\ny,05/06/2030", "line 2, column 'd': '03/04/2030' could", "--dates")]
    [InlineData("t.csv", "a;n\nx;1.234", "line 2, column 'n': '1.234' could", "--decimal")]
    [InlineData("t.csv", "a,b,A\n1,2,3", "line 1: Columns 1 and 3", "--columns")]
    [InlineData("t.csv", "a,b\n\"1\n\",2\n3,4\n5,6,7", "line 5: The row has 3 values for 2", "--ragged")]
    [InlineData("t.csv", "a,b\n1,2\n3\n4,5", "line 3: The row has 1 values for 2", "--ragged")]
    [InlineData("t.csv", "a,b\n1,2\n3,\"open\n4,5", "line 3: A value starts with a quotation mark", "--no-quotes")]
    [InlineData("t.csv", "name\nAnn\nBob\nDoe, Jo\nRoe, Al\nPoe, Ed\nLi, Bo", "line 4: The row has 2", "--ragged")]
    [InlineData("t.csv", "a,b\nAnn\nBob,x,y\nCy,z,w\nDi,q,r", "line 2: The row has 1", "--header-row")]
    [InlineData("t.csv", "Report,,Draft\n\na,b,c\nx,1,y\nz,2,w", "line 3: The headers could be", "--header-row")]
    [InlineData("t.csv", "", "no rows", "Check the file")]
    [InlineData("t.json", "[{\"a\": 1},\n{\"a\" 2}]", "line 2, position 6", "--format")]
    [InlineData("t.json", "[1]", "record 1", "must be an object")]
    [InlineData("t.yml", "- a: 1\n- a: [", "line ", "not valid YAML")]
    [InlineData("t.xlsx", "not a workbook", "It is no workbook", "Save it again")]
    public async Task What_is_ambiguous_or_wrong_is_named(string name, string text, string place, string remedy)
    {
        await using var project = await Project.OpenAsync("");

        var error = await Assert.ThrowsAnyAsync<LatticeException>(() => project.ImportAsync(name, text));

        Assert.Contains(place, error.Message);
        Assert.Contains(remedy, error.Message);
        Assert.Null(await project.Db.Table("t").DescribeAsync());
    }

    [Fact]
    public async Task Each_guess_can_be_overruled()
    {
        await using var project = await Project.OpenAsync("");
        var bytes = CodePagesEncodingProvider.Instance.GetEncoding(1251)!
            .GetBytes("\"Привет#03/04/2030#1.234#7#-#gone\nМир#n/a#2");
        Assert.Contains("--encoding", (await Assert.ThrowsAsync<LatticeException>(
            () => project.ImportAsync("t.csv", bytes))).Message);

        await project.ImportAsync("t.dat", bytes, new()
        {
            Format = ImportFormat.Csv,
            Encoding = "cp1251",
            Delimiter = "#",
            IgnoreQuotes = true,
            HeaderRow = 0,
            Columns = ["a", "b", "c", "d", "e", "f"],
            AllowRagged = true,
            Dates = DateOrder.MonthFirst,
            DecimalSign = ',',
            Types = new Dictionary<string, ColumnType> { ["D"] = ColumnType.Text },
            Nulls = ["-", "n/a"],
            Skip = ["f"],
        });

        Assert.Equal("'\"Привет' '2030-03-04' 1234 '7' NULL / 'Мир' NULL 2 NULL NULL", await project.DumpAsync());
    }

    [Theory]
    [InlineData("id,a,n\n1,new,2\n2,x,500", "line 3: The database refused the write")]
    [InlineData("id,a,n\n1,new,2\n2,x,007", "line 3, column 'n': '007' is not a whole number")]
    [InlineData("id,a\n2,x\n3,y\n2,z", "line 4, column 'id': The key is the same as on line 2")]
    [InlineData("id,a\n2,x\n,y", "line 3, column 'id': The key is empty")]
    [InlineData("id,b\n2,x", "--add-columns")]
    public async Task A_failed_import_leaves_the_table_as_it_was(string text, string message)
    {
        await using var project = await Project.OpenAsync("", Table);

        var error = await Assert.ThrowsAnyAsync<LatticeException>(
            () => project.ImportAsync("t.csv", text, new() { Key = ["id"] }));

        Assert.Contains(message, error.Message);
        Assert.Equal("1 'old' 1", await project.DumpAsync());
    }

    [Fact]
    public async Task Rows_go_through_the_write_path_and_are_matched_by_any_column()
    {
        await using var project = await Project.OpenAsync(
            """
            security: { encryptionKey: k }
            entities: { t: { fields: { id: uuid, email: text, pin: text }, encrypted: [pin], history: true } }
            """);
        var options = new ImportOptions { Key = ["E-Mail"], AddColumns = true };
        await project.ImportAsync("t.csv", "email,pin,more\na,1\u0007,x\nb,2,y", options);

        var result = await project.ImportAsync("t.csv", "email,pin\na,1\u0007\nb,3\nc,4", options);

        Assert.Equal(new LoadCounts(1, 1, 1), result.Counts);
        Assert.Equal(["1", "3", "4"], (await project.Db.Table("t").QueryAsync()).Select(row => row["pin"]));
        Assert.Equal(3L, project.Sql("SELECT count(*) FROM t WHERE pin LIKE 'enc:%'"));
        Assert.Equal(4, (await project.Db.History.ListAsync()).Count);
    }

    [Fact]
    public async Task A_dry_run_tells_and_a_large_import_marks_its_table_once()
    {
        await using var project = await Project.OpenAsync("entities: { t: { outputFile: T.md } }", Table);
        await project.RenderAsync();
        var text = $"a,n\n{string.Concat(Enumerable.Repeat("x,5\n", 5000))}";

        var found = await project.ImportAsync("t.csv", text, new() { DryRun = true });
        Assert.Equal((5000, 1L), (found.Records, project.Sql("SELECT count(*) FROM t")));
        Assert.Equal("CSV, utf-8, separated by ',', headers on line 1", found.Dialect);

        await project.ImportAsync("t.csv", text);
        await project.RenderAsync();
        Assert.InRange((long)project.Sql("SELECT count(*) FROM _lattice_changes")!, 1, 250);
        Assert.Equal(5001, project["T.md"].Split('\n').Length);
    }

    [Theory]
    [InlineData("7", "integer 150001")]
    [InlineData("007", "text 150001")]
    [InlineData("7.5", "real 150001")]
    [InlineData("12345678901234567", "text 150001")]
    [OnlySqlite]
    public async Task The_last_value_of_a_large_file_still_decides_the_type(string last, string stored)
    {
        await using var project = await Project.OpenAsync("");

        await project.ImportAsync("t.csv", $"n\n{string.Concat(Enumerable.Repeat("1234567\n", 150_000))}{last}");

        Assert.Equal(stored, project.Sql("SELECT group_concat(DISTINCT typeof(n)) || ' ' || count(*) FROM t"));
    }

    [Theory]
    [InlineData("t.csv", "a\n", "", 2000)]
    [InlineData("t.csv", "a\n\"", "", 3_000_000)]
    [InlineData("t.json", "[{\"a\":\"", "\"}]", 9_000_000)]
    [InlineData("t.yml", "- { a: &a ", ", b: &b [*a, *a, *a], c: &c [*b, *b, *b], d: [*c, *c, *c] }", 100)]
    public async Task A_record_over_the_limit_is_refused(string name, string start, string end, int size)
    {
        await using var project = await Project.OpenAsync("limits: { recordBytes: 1000 }");

        var error = await Assert.ThrowsAnyAsync<LatticeException>(
            () => project.ImportAsync(name, start + new string('x', size) + end));

        Assert.Contains("limits.recordBytes", error.Message);
    }

    [Fact]
    public async Task A_workbook_over_the_limit_is_refused_unread()
    {
        await using var project = await Project.OpenAsync("limits: { workbookMegabytes: 1 }");
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            using var entry = zip.CreateEntry("xl/sharedStrings.xml").Open();
            entry.Write(new byte[2 << 20]);
        }

        var error = await Assert.ThrowsAsync<LatticeException>(() => project.ImportAsync("t.xlsx", packed.ToArray()));

        Assert.Contains("limits.workbookMegabytes", error.Message);
    }

    [Fact]
    public async Task A_workbook_becomes_a_tree_with_the_relations_that_names_and_values_reveal()
    {
        using var folder = new TempFolder();
        using var book = new XLWorkbook();
        book.AddWorksheet("Projects").FirstCell().InsertData(
            new object[][] { ["ID", "Name"], [1, "Moon"], [2, "Mars"] });
        book.AddWorksheet("To do").FirstCell().InsertData(
            new object[][] { ["Code", "Title", "Project"], ["a", "Land", "Moon"], ["a", "Orbit", "Mars"] });
        book.SaveAs(folder["plan.xlsx"]);

        var made = await Importer.InitAsync(folder["lattice.config.yml"], folder["plan.xlsx"]);

        Assert.Contains("Projects: 2 rows from plan.xlsx, with the key ID.", made.Notes);
        Assert.Contains("To_do: Code is no key, as it repeats or is empty.", made.Notes);
        Assert.Contains(made.Notes, note => note.Contains("To_do.Project → Projects.Name"));
        await using var db = await Lattice.FromConfig(made.ConfigPath).OpenAsync();
        await db.SyncAsync(folder["context"]);
        Assert.Contains("Orbit", folder.Read("context/projects/mars/CONTEXT.md"));
        Assert.Empty((await db.CheckAsync(folder["context"])).Warnings);
    }

    [Fact]
    public async Task An_id_with_a_gap_is_kept_but_is_no_key()
    {
        using var folder = new TempFolder();
        folder.Write("data/a.csv", "id,name\n1,x\n,y");
        folder.Write("data/empty.csv", "");

        await Importer.InitAsync(folder["c.yml"], folder["data"]);

        Assert.Equal("y", folder.Sql("SELECT name FROM a WHERE id_in_file IS NULL", "lattice.db"));
    }

    [Fact]
    public async Task A_failed_init_leaves_no_file()
    {
        using var folder = new TempFolder();
        folder.Write("data/a.csv", "id\n1");
        folder.Write("data/b.csv", "id,id\n1,2");

        await Assert.ThrowsAsync<LatticeException>(() => Importer.InitAsync(folder["c.yml"], folder["data"]));

        Assert.Empty(Directory.GetFiles(folder.Root));
    }
}
