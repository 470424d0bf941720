using System.Text.Json;
using System.Text.RegularExpressions;

namespace LatticeSql.Cli.Tests;

public sealed class GraphCommandTests
{
    [Theory]
    [InlineData("python", "charge(amount: float, token: str) -> dict")]
    [InlineData("typescript", "charge(amount: number, token: string): object")]
    [InlineData("csharp", "object Charge(decimal amount, string token)")]
    public async Task The_checkout_example_gives_its_answers(string language, string signature)
    {
        using var folder = Example(language);

        var outcome = await Shell.RunAsync(folder, """
            lattice graph init >&2 && lattice build >&2 && lattice lint --strict >&2
            for query in overview "flow checkout" "context $charge" "impact $charge" "trace checkout --to postgres"; do
              lattice $query
            done
            """.Replace("$charge", language == "csharp" ? "Charge" : "charge"));

        Assert.Contains($"  signature: {signature}", outcome.Succeeded().Lines);
        Assert.Equal(
            Plain($"""
                Flows:
                  checkout → POST /api/checkout (src/routes/checkout.py:0)

                Boundaries:
                  postgres → 1 function across 1 file
                  stripe → 1 function across 1 file

                Events:
                  order.created → emitted by emit_order_created, handled by send_confirmation
                handle_checkout (src/routes/checkout.py:0)
                  → create_order (src/services/order.py:0)
                    → save_order (src/db/orders.py:0) [postgres]
                    → charge (src/gateways/payment.py:0) [stripe]
                      → build_stripe_payload (src/gateways/payment.py:0)
                    → emit_order_created (src/services/order.py:0) emits order.created
                      → send_confirmation (src/workers/email.py:0)
                charge (src/gateways/payment.py:0)
                  signature: {signature}
                  flows: checkout (derived)

                  callers:
                    ← create_order (src/services/order.py:0)

                  callees:
                    → build_stripe_payload (src/gateways/payment.py:0)

                  boundary: stripe
                Direct callers:
                  ← create_order (src/services/order.py:0)

                Transitive callers:
                  ← handle_checkout (src/routes/checkout.py:0)

                Affected flows: checkout
                handle_checkout (src/routes/checkout.py:0)
                  → create_order (src/services/order.py:0)
                    → save_order (src/db/orders.py:0) [postgres]

                """),
            Plain(outcome.Output));
    }

    [Fact]
    public async Task Every_query_has_json_and_a_stale_graph_is_updated_from_any_folder()
    {
        using var folder = Example("python");
        (await Shell.RunAsync(folder, "lattice graph flows")).FailedWith("lattice graph build");
        (await Shell.RunAsync(folder, "lattice graph build")).Succeeded();
        folder.Write("src/db/orders.py", "\n\n" + folder.Read("src/db/orders.py"));

        var code = await Shell.RunAsync(folder, "cd src/db && lattice code save_order");
        Assert.Equal(["src/db/orders.py:7-8", "def save_order(order: dict) -> int:"], code.Succeeded().Lines[..2]);
        Assert.Contains("stale", code.Errors);

        string[] queries =
        [
            "flows", "boundaries", "events", "callers charge", "callees charge", "flow checkout", "context charge",
            "impact charge", "code charge", "trace checkout --to stripe", "overview", "export",
        ];
        foreach (var query in queries)
        {
            Assert.Contains(
                "\"file\":", (await Shell.RunAsync(folder, $"lattice graph {query} --json")).Json.GetRawText());
        }

        var chart = await Shell.RunAsync(folder, "lattice flow checkout --format mermaid");
        Assert.Contains("  n4 -. event .-> n6", chart.Lines);
    }

    [Fact]
    public async Task Setup_adds_guidance_and_a_hook_that_claude_code_reads_and_runs_twice()
    {
        using var folder = Example("python");
        folder.Write(".claude/CLAUDE.md", "# Ours\r\n");

        var made = (await Tool.RunAsync(folder, "graph", "init", "--json")).Json;
        (await Shell.RunAsync(folder, "lattice setup claude-code; lattice setup claude-code")).Succeeded();

        Assert.Equal("python", made.GetProperty("languages")[0].GetString());
        Assert.Matches(
            "^# Ours\r\n\r\n<!--[^<]*lattice graph impact[^<]*<!--[^<]*-->\r\n$", folder.Read(".claude/CLAUDE.md"));
        var hooks = JsonElement.Parse(folder.Read(".claude/settings.json")).GetProperty("hooks");
        var group = Assert.Single(hooks.GetProperty("PreToolUse").EnumerateArray());
        var hook = group.GetProperty("hooks")[0];
        var line = $"{hook.GetProperty("command")} {string.Join(' ', hook.GetProperty("args").EnumerateArray())}";
        var said = (await Shell.RunAsync(folder, line)).Json.GetProperty("hookSpecificOutput");
        Assert.Equal(
            ("Grep|Glob", "PreToolUse"), ($"{group.GetProperty("matcher")}", $"{said.GetProperty("hookEventName")}"));
        Assert.Contains("lattice graph", $"{said.GetProperty("additionalContext")}");

        using var server = await StdioClient.StartAsync(folder, "--no-web");
        Assert.Contains("[stripe]", await server.CallAsync("code_flow", new { name = "checkout" }));
    }

    private static TempFolder Example(string language)
    {
        var folder = new TempFolder();
        folder.WriteAll(
            File.ReadAllText(Repository.PathOf($"tests/LatticeSql.Cli.Tests/Fixtures/checkout-{language}.txt")));
        return folder;
    }

    /// <summary>Without what differs among the languages: case, classes, endings, lines and padding.</summary>
    private static string Plain(string text) =>
        Regex.Replace(text, @"\.\w+:\d+|\b[A-Z]\w+\.(?=[A-Z])|_|(?<=\S ) +", "").ToLowerInvariant();
}
