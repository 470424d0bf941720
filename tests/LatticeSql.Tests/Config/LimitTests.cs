using LatticeSql.Config;
using static LatticeSql.Tests.Config.Configs;

namespace LatticeSql.Tests.Config;

public sealed class LimitTests
{
    private const int MiB = 1024 * 1024;

    [Theory]
    [InlineData("[{0}, {0}, {0}, {0}, {0}, {0}, {0}, {0}, {0}]")]
    [InlineData("{{ <<: [{0}, {0}, {0}, {0}, {0}, {0}, {0}, {0}, {0}] }}")]
    public void Alias_bomb_is_refused(string level)
    {
        var levels = Enumerable.Range(1, 30).Select(
            i => $"x-{i}: &a{i} {string.Format(null, level, $"*a{i - 1}")}\n");

        var error = Refusal("db: a\nx-0: &a0 { a: b }\n" + string.Concat(levels));

        Assert.Contains("limit of 100,000 nodes", error.Message);
        Assert.Contains("configNodes", error.Message);
    }

    [Fact]
    public void Long_text_counts_once_for_each_alias() => Assert.Contains(
        "limit of 4 MiB", Refusal($"db: a\nx-a: &a {new string('a', MiB)}\nx-b: [*a, *a, *a, *a]").Message);

    [Fact]
    public void Depth_is_limited_and_can_be_raised()
    {
        Assert.NotNull(Parse($"db: a\nx-a: {Nested(63)}"));
        Assert.Contains("limit of 64 levels", Refusal($"db: a\nx-a: {Nested(64)}").Message);
        Assert.Contains("limit of 64 levels", Refusal($"db: a\nx-a: {Nested(100_000)}").Message);
        Assert.NotNull(Parse($"db: a\nx-a: {Nested(499)}\nlimits:\n  # Deep\n  configDepth: 500\nname: a"));
    }

    [Fact]
    public void Depth_adds_up_through_aliases()
    {
        Assert.NotNull(Parse($"db: a\nx-a: &a {Nested(40)}\nx-b: {Nested(23, "*a")}"));
        Assert.Contains("64 levels", Refusal($"db: a\nx-a: &a {Nested(40)}\nx-b: {Nested(24, "*a")}").Message);
    }

    [Fact]
    public void Nodes_are_limited_and_can_be_raised()
    {
        var yaml = $"db: a\nx-a: [{string.Join(", ", Enumerable.Repeat("a", 100_000))}]\n";

        Assert.Contains("100,000 nodes", Refusal(yaml).Message);
        Assert.NotNull(Parse(yaml + "limits: { configNodes: 200000 }"));
    }

    [Fact]
    public void Size_is_limited_and_can_be_raised()
    {
        using var folder = new TempFolder();
        var yaml = $"# {new string('é', 2 * MiB)}\ndb: last.db";
        var tooLarge = folder.Write("large.yml", yaml);
        var raised = folder.Write("raised.yml", $"limits: {{ configBytes: {5 * MiB} }}\n{yaml}");

        Assert.Contains("limit of 4 MiB", Assert.Throws<ConfigException>(() => ConfigLoader.Load(tooLarge)).Message);
        Assert.Contains("limit of 4 MiB", Refusal(yaml).Message);
        Assert.Equal(folder["last.db"], ConfigLoader.Load(raised).Database);
    }

    [Fact]
    public void Mistake_in_the_limits_has_its_true_line()
    {
        var error = Refusal("db: a\nlimits:\n  configDepth: 100000");

        Assert.Equal(3, error.Line);
        Assert.Contains("from 1 to 500", error.Message);
    }

    private static string Nested(int depth, string inside = "") =>
        new string('[', depth) + inside + new string(']', depth);
}
