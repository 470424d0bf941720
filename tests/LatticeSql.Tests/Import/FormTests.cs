using System.Globalization;
using System.Text;
using ClosedXML.Excel;

namespace LatticeSql.Tests.Import;

/// <summary>Files as people save them give the rows that the clean file does.</summary>
public class FormTests
{
    private const string Clean = """
        id,full_name,zip,price,day,done,note
        1,Zoë,01234,1234.5,2030-03-04,true,"two
        lines"
        2,"Bo, Jr.",99999,0.25,2030-12-31,false,

        """;

    private const string Rows =
        "1 'Zoë' '01234' 1234.5 '2030-03-04' 1 'two\nlines' / 2 'Bo, Jr.' '99999' 0.25 '2030-12-31' 0 NULL";

    private const string Table = """
        CREATE TABLE t (id INT PRIMARY KEY, full_name TEXT, zip TEXT, price REAL, day DATE, done BOOL, note TEXT)
        """;

    private const string Json = """
        {"id":1,"full_name":"Zoë","zip":"01234","price":1234.5,"day":"2030-03-04","done":true,"note":"two\nlines"}
        {"ID":2,"Full Name":"Bo, Jr.","zip":"99999","price":0.25,"day":"2030-12-31","done":false}
        """;

    private static readonly Dictionary<string, byte[]> Forms = new()
    {
        ["clean.csv"] = Utf8(Clean),
        ["bom.csv"] = Utf8("\ufeff" + Clean),
        ["utf16.csv"] = Encoding.Unicode.GetBytes("\ufeff" + Clean),
        ["utf16-unmarked.csv"] = Encoding.BigEndianUnicode.GetBytes(Clean),
        ["windows-1252.csv"] = Encoding.Latin1.GetBytes(Clean),
        ["semicolons.csv"] = Utf8(Separated(';')),
        ["tabs.tsv"] = Utf8(Separated('\t')),
        ["tabs.txt"] = Utf8(Separated('\t')),
        ["sep-line.csv"] = Utf8("sep=;\n" + Separated(';')),
        ["decimal-comma.csv"] = Utf8(Separated(';').Replace("1234.5", "1.234,5").Replace("0.25", "0,25")),
        ["thousands.csv"] = Utf8(Clean.Replace("1234.5", "\"1,234.50\"")),
        ["thousands-spaces.csv"] = Utf8(Clean.Replace("1234.5", "1\u00a0234.5")),
        ["crlf.csv"] = Utf8(Clean.Replace("\n", "\r\n")),
        ["cr.csv"] = Utf8(Clean.Replace("\n", "\r")),
        ["no-last-line-end.csv"] = Utf8(Clean.TrimEnd()),
        ["title.csv"] = Utf8("People, 2030\n\n\n" + Clean + "\n,,,,,,\n  \n"),
        ["title-of-a-sheet.csv"] = Utf8("People;;;;;;\n;;;;;;\n" + Separated(';')),
        ["headers.csv"] = Utf8(Clean.Replace("id,full_name", "ID , Full Name ")),
        ["day-first.csv"] = Utf8(Clean.Replace("2030-03-04", "04/03/2030").Replace("2030-12-31", "31/12/2030")),
        ["month-first.csv"] = Utf8(Clean.Replace("2030-03-04", "3/4/2030").Replace("2030-12-31", "12/31/2030")),
        ["dots.csv"] = Utf8(Clean.Replace("2030-03-04", "04.03.2030").Replace("2030-12-31", "2030/12/31")),
        ["months.csv"] = Utf8(Clean.Replace("2030-03-04", "4 Mar 2030").Replace("2030-12-31", "December 31 2030")),
        ["flags.csv"] = Utf8(Clean.Replace("true", "Yes").Replace("false", "N")),
        ["lines.jsonl"] = Utf8(Json),
        ["bom.json"] = Utf8($"\ufeff[{Json.Replace("}\n", "},\n")},]"),
        ["utf16.json"] = Encoding.Unicode.GetBytes($"\ufeff[{Json.Replace("}\n", "},\n")}]"),
        ["wrapped.json"] = Utf8($"{{\"count\": 2, \"people\": [{Json.Replace("}\n", "},\n")}]}}"),
        ["nameless"] = Utf8(Json),
        ["list.yml"] = Utf8("""
            - &first { id: 1, full_name: Zoë, zip: 01234, price: 1234.5, day: 2030-03-04, done: true,
                note: "two\nlines" }
            - { <<: *first, id: 2, full_name: "Bo, Jr.", zip: "99999", price: 0.25, day: 2030-12-31,
                done: false, note: ~ }
            """),
        ["book.xlsx"] = Workbook(),
    };

    public static TheoryData<string> Names => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task Each_form_gives_the_same_rows_in_a_new_table_and_in_an_old_one(string name)
    {
        foreach (var sql in new[] { null, Table })
        {
            await using var project = await Project.OpenAsync("", sql);

            await project.ImportAsync(name, Forms[name], new() { Key = ["id"] });
            var again = await project.ImportAsync(name, Forms[name], new() { Key = ["id"] });

            Assert.Equal(Rows, await project.DumpAsync());
            Assert.Equal(new LoadCounts(0, 0, 2), again.Counts);
        }
    }

    [Theory]
    [InlineData("n", "12 13 14 15 007", "'12' / '13' / '14' / '15' / '007'")]
    [InlineData("n", "1 12345678901234567890", "'1' / '12345678901234567890'")]
    [InlineData("n", "+4930123 12", "'+4930123' / '12'")]
    [InlineData("Phone", "5551234567", "'5551234567'")]
    [InlineData("n", "192.168.100.200", "'192.168.100.200'")]
    [InlineData("n,\"a;b\"", "x,\"c;d\"", "'x' 'c;d'")]
    [InlineData("n", "12E45", "'12E45'")]
    [InlineData("n", "0.12345678901234567890", "'0.12345678901234567890'")]
    [InlineData("n", "-5 2.5e-7", "-5.0 / 2.5e-07")]
    [InlineData("n", "1.234", "1.234")]
    [InlineData("n", "NO NO", "'NO' / 'NO'")]
    [InlineData("n", "5\"disk", "'5\"disk'")]
    [InlineData("n", "2030-01-31T09:30:00+02:00", "'2030-01-31T09:30:00+02:00'")]
    [InlineData("n", "13/01/2030 01/13/2030", "'13/01/2030' / '01/13/2030'")]
    [InlineData("Start Date", "47546 47546.5", "'2030-03-04' / '2030-03-04T12:00:00'")]
    [InlineData("n", "47546", "47546")]
    public async Task No_value_is_changed_by_a_guess(string header, string values, string stored)
    {
        await using var project = await Project.OpenAsync("");

        await project.ImportAsync("t.csv", $"{header}\n{values.Replace(' ', '\n')}");

        Assert.Equal(stored, await project.DumpAsync());
    }

    [Fact]
    public async Task Any_text_and_any_number_come_back_from_a_csv_file()
    {
        List<string> texts = [];
        Seeded.Check(Rendering.Pieces.Joined(8, "a", ",", ";", "\"", "\n", " ", "\t", "é", "😀", "1"), 300, texts.Add);
        var random = new Random(2026);
        var rows = texts.ConvertAll(text => (Text: $"x{text}", Number: Real()));
        var lines = rows.Select(row =>
            string.Create(CultureInfo.InvariantCulture, $"\"{row.Text.Replace("\"", "\"\"")}\",{row.Number:R}"));
        await using var project = await Project.OpenAsync("");

        await project.ImportAsync("t.csv", $"text,number\n{string.Join('\n', lines)}");

        Assert.Equal(rows, await project.Db.QueryAsync<(string, double)>("SELECT * FROM t"));

        double Real() => Math.Round((random.NextDouble() - 0.5) * Math.Pow(10, random.Next(7)), random.Next(16));
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static string Separated(char by) => Clean.Replace(',', by).Replace($"Bo{by}", "Bo,");

    private static byte[] Workbook()
    {
        using var book = new XLWorkbook();
        book.AddWorksheet("Empty");
        var sheet = book.AddWorksheet("People");
        sheet.Cell("A1").Value = "A title";
        sheet.Cell("A3").InsertData(new object?[][]
        {
            [.. Clean.Split('\n')[0].Split(',')],
            [1, "Zoë", 1234, null, new DateTime(2030, 3, 4), true, "two\nlines"],
            [2, "Bo, Jr.", "99999", 0.25, new DateTime(2030, 12, 31), false, null],
        });
        sheet.Cell("C4").Style.NumberFormat.Format = "00000";
        sheet.Cell("D4").FormulaA1 = "2469/2";
        using var saved = new MemoryStream();
        book.SaveAs(saved, new SaveOptions { EvaluateFormulasBeforeSaving = true });
        return saved.ToArray();
    }
}
