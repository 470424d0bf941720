using System.Globalization;
using CsCheck;
using LatticeSql.Storage;
using static LatticeSql.Tests.Storage.Stores;

namespace LatticeSql.Tests.Storage;

public sealed class ValueTests
{
    private static readonly Gen<double> AnyReal = Gen.OneOf(
        Gen.Long.Select(BitConverter.Int64BitsToDouble),
        Gen.Select(Gen.Int[-9999, 9999], Gen.Int[-12, 24], (digits, power) => digits * Math.Pow(10, power)))
        .Where(double.IsFinite);

    [Theory]
    [InlineData("UTF-8")]
    [InlineData("UTF-16le")]
    [InlineData("UTF-16be")]
    public async Task Stored_values_come_back_exactly(string encoding)
    {
        using var folder = new TempFolder();
        folder.Sql($"PRAGMA encoding = '{encoding}'; CREATE TABLE t (id INTEGER PRIMARY KEY, value)");
        await using var db = await folder.Database().Options(options => options with { Sanitize = false }).OpenAsync();
        var text = Gen.OneOf("a", "'", "\"", "\0", "\r\n", "é", "日本", "😀", "%", "--").Array[0, 8];
        List<object?> values = [null, "", Array.Empty<byte>(), long.MaxValue, long.MinValue, double.NegativeInfinity];
        Seeded.Check(text, 100, parts => values.Add(string.Concat(parts)));
        Seeded.Check(Gen.Long, 50, number => values.Add(number));
        Seeded.Check(AnyReal, 50, number => values.Add(number));
        Seeded.Check(Gen.Byte.Array[0, 20], 50, values.Add);

        await db.Table("t").InsertManyAsync(values.Select(value => new { value }));

        Assert.Equal(values, (await db.Table("t").QueryAsync()).Select(row => row["value"]));
    }

    [Fact]
    public async Task Values_of_other_types_come_back_as_those_types()
    {
        await using var db = await InMemory.OpenAsync();

        await RoundTripAsync(Gen.Decimal);
        await RoundTripAsync(Gen.Float.Where(float.IsFinite));
        await RoundTripAsync(Gen.Guid);
        await RoundTripAsync(Gen.DateTime);
        await RoundTripAsync(Gen.DateOnly);
        await RoundTripAsync(Gen.TimeOnly);
        await RoundTripAsync(Gen.TimeSpan);
        await RoundTripAsync(Gen.UInt);
        await RoundTripAsync(Gen.Bool);
        await RoundTripAsync(Gen.Select(
            Gen.Long[0, 1L << 42], Gen.Int[-12, 12],
            (time, zone) => DateTimeOffset.FromUnixTimeMilliseconds(time).ToOffset(TimeSpan.FromHours(zone))));

        async Task RoundTripAsync<T>(Gen<T> cases)
        {
            List<T> values = [];
            Seeded.Check(cases, 50, values.Add);
            foreach (var value in values)
            {
                Assert.Equal([value], await db.QueryAsync<T>("SELECT ?", value));
            }
        }
    }

    [Fact]
    public async Task A_value_that_cannot_be_stored_whole_is_refused()
    {
        await using var db = await InMemory.OpenWithAsync("CREATE TABLE t (n INTEGER)");
        var table = db.Table("t");

        await FailsAsync(() => table.InsertAsync(new { n = 1UL << 63 }), "2^63", "'n'");
        await FailsAsync(() => table.InsertAsync(new { n = double.NaN }), "NaN", "'n'");
        await FailsAsync(() => table.InsertAsync(new { n = new List<int>() }), "'n'", "JSON");
        await FailsAsync(() => table.InsertAsync("text"), "not a row");
        Assert.Equal(0, await table.CountAsync());
    }

    [Fact]
    public async Task Half_a_surrogate_pair_is_replaced_and_still_finds_its_row()
    {
        await using var db = await InMemory.WithTasks().OpenAsync();

        var id = await db.Table("task").InsertAsync(new { id = "k\ud83d", title = "\ude00 after" });

        Assert.Equal("\ufffd after", (await db.Table("task").GetAsync(id))!["title"]);
    }

    [Theory]
    [InlineData(1.0, "1")]
    [InlineData(-0.0, "0")]
    [InlineData(1e-6, "0.000001")]
    [InlineData(2.5e-7, "2.5e-7")]
    [InlineData(1.2345678901234568e20, "123456789012345680000")]
    [InlineData(1e21, "1e+21")]
    [InlineData(-1.5e21, "-1.5e+21")]
    [InlineData(double.PositiveInfinity, "Infinity")]
    public void A_real_is_spelt_as_in_JavaScript(double real, string text) => Assert.Equal(text, ValueText.Of(real));

    [Fact]
    public void Any_real_has_the_shortest_digits_and_an_exponent_only_out_of_range() =>
        Seeded.Check(AnyReal.Where(real => real != 0), 5000, real =>
        {
            var text = ValueText.Of(real);
            var digits = text.Split('e')[0].Replace(".", "").TrimStart('-').Trim('0').Length;

            Assert.Equal(real, Parse(text));
            Assert.Matches(
                Math.Abs(real) is >= 1e-6 and < 1e21
                    ? @"^-?(0|[1-9]\d*)(\.\d*[1-9])?$"
                    : @"^-?[1-9](\.\d*[1-9])?e[+-][1-9]\d*$",
                text);
            Assert.True(digits == 1 || real != Parse(real.ToString($"e{digits - 2}", CultureInfo.InvariantCulture)));
        });

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
