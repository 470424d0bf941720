using static LatticeSql.Tests.Rendering.Shop;

namespace LatticeSql.Tests.Rendering;

public sealed class LiquidTests
{
    private const string Doubling = "{% assign s = 'ab' %}{% assign a = s | split: '' %}{% for i in (1..60) %}";

    [Theory]
    [InlineData("{{ entity.name }} {{ total }} {{ row.owner.name }}", "Ann 2 Ann")]
    [InlineData("| {{ row.title }} |", "| a\\|b<br># c |")]
    [InlineData("## {{ row.title }}", "## a|b # c")]
    [InlineData("- {{ row.title }}", "- a|b\n      # c")]
    [InlineData("    - {{ row.title }}", "    - a|b\n          # c")]
    [InlineData("{{ row.title | raw }}", "a|b\n# c")]
    [InlineData("{{ row.title.Length }}{{ row.title.GetType }}{{ rows.Capacity }}", "")]
    [InlineData("{% for i in (1..total) reversed %} {{- i -}} {% endfor %}", "21")]
    [InlineData("{% for r in rows limit: 1 offset: 1 %}{{ r.id }}{% endfor %}", "2")]
    [InlineData("{% if total == 1 %}{{ 1 }}{% elsif total == 2 %}{{ 2 }}{% else %}{{ 3 }}{% endif %}", "2")]
    [InlineData("{% unless total == 2 %}{{ 1 }}{% else %}{{ 2 }}{% endunless %}", "2")]
    [InlineData("{% case total %}{% when 1 %}{{ 1 }}{% when 2, 3 %}{{ 2 }}{% else %}{{ 3 }}{% endcase %}", "2")]
    [InlineData("{% capture c %}{{ total }}!{% endcapture %}{{ c | replace: '!', '?' }}", "2?")]
    public async Task A_template_gives_its_text(string liquid, string text) => Assert.Equal(
        text, await FileAsync(FileWith(liquid), sql: "UPDATE task SET title = 'a|b' || char(10) || '# c'"));

    [Fact]
    public async Task The_parts_of_an_enriched_row_are_lists() => Assert.Equal(
        "Ship",
        await FileAsync(
            $"source: {{ type: enriched, include: {{ t: {LiveTasks} }} }}, " +
            "template: { liquid: '{{ row.t[1].title }}' }"));

    [Theory]
    [InlineData("{% for i in (1..90) %}{% for j in (1..90) %}x{% endfor %}{% endfor %}")]
    [InlineData("{% for i in (1..2000000000) %}{% endfor %}")]
    [InlineData("{% assign r = (1..2000000000) %}")]
    [InlineData("{{ (1..2000000000) | size }}")]
    [InlineData(Doubling + "{% assign s = s | append: s %}{% endfor %}")]
    [InlineData(Doubling + "{% assign s = s | replace: 'a', s %}{% endfor %}")]
    [InlineData(Doubling + "{% assign a = a | concat: a %}{% endfor %}")]
    [InlineData(Doubling + "{% capture s %}{{ s }}{{ s }}{% endcapture %}{% endfor %}")]
    public async Task A_runaway_template_is_stopped(string liquid) =>
        Assert.Contains("limits.liquidSteps", await ErrorAsync(FileWith(liquid), "limits: { liquidSteps: 1000 }"));

    [Theory]
    [InlineData("{% if %}", "does not parse")]
    [InlineData("{% include 'lattice.config.yml' %}", "another file")]
    [InlineData("{% render 'lattice.config.yml' %}", "another file")]
    [InlineData("{{ total | nope }}", "nope")]
    public async Task A_mistake_is_reported_at_its_line(string liquid, string hint)
    {
        var message = await ErrorAsync(FileWith(liquid));

        Assert.Contains("lattice.config.yml:7", message);
        Assert.Contains(hint, message);
    }

    private static string FileWith(string liquid) => $"source: {LiveTasks}, template: {{ liquid: \"{liquid}\" }}";
}
