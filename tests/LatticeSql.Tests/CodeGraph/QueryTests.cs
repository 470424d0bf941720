using System.Diagnostics;
using static LatticeSql.Tests.Storage.Stores;

namespace LatticeSql.Tests.CodeGraph;

public sealed class QueryTests
{
    private const string Shop = """
        == shop.py
        def retried(f):
            def wrapper(): return f()
            return wrapper
        @retried
        def pay(): ping(); total()
        @retried
        def refund(): pass
        def ping(): pong()
        def pong(): ping(); total()
        def total(): pass
        # @lattice:flow buying
        def buy(): pay()
        # @lattice:flow returning
        def give_back(): refund()
        class Cart:
            def total(self): pass
        == tests/test_shop.py
        import shop
        def helper(): shop.give_back()
        def test_return(): helper()
        def test_buy(): shop.buy()
        """;

    [Fact]
    public async Task A_shared_wrapper_joins_no_flows_and_recursion_prints_once()
    {
        await using var code = await Codebase.OpenAsync(Shop);

        Assert.Equal(
            """
            buy (shop.py:12)
              → retried.wrapper (shop.py:2)
              → pay (shop.py:5) (indirect)
                → ping (shop.py:8)
                  → pong (shop.py:9) (recursive)
                    → total (shop.py:10)
                → total (shop.py:10)

            """,
            $"{await code.Index.FlowAsync("buying")}");
        var impact = await code.Index.ImpactAsync("refund");
        Assert.Equal(["returning"], impact.Flows);
        Assert.Equal("test_return", Assert.Single(impact.Tests).Name);
        Assert.EndsWith("… and 5 more. Ask.\n", (await code.Index.FlowAsync("buying")).ToText(2, "Ask."));
    }

    [Fact]
    public async Task An_ambiguous_name_lists_its_candidates_and_an_unknown_one_the_nearest()
    {
        await using var code = await Codebase.OpenAsync(Shop);

        await FailsAsync(() => code.Index.ContextAsync("total"), "shop.total (shop.py:10)", "shop.Cart.total");
        await FailsAsync(() => code.Index.ContextAsync("refnud"), "nearest: refund");
        await FailsAsync(() => code.Index.FlowAsync("buyng"), "nearest: buying");
        foreach (var name in new[] { "Cart.total", "shop.Cart.total", "shop.py:16", "shop.py::Cart.total" })
        {
            Assert.Equal("    def total(self): pass", (await code.Index.CodeAsync(name)).Code);
        }
    }

    [Fact]
    public async Task Code_is_right_after_an_edit_that_keeps_size_and_time()
    {
        await using var code = await Codebase.OpenAsync("== a.py\ndef a(): pass\ndef b(): pass");
        var (file, time) = (code.Folder["a.py"], DateTime.UtcNow.AddHours(-1));
        File.SetLastWriteTimeUtc(file, time);
        await code.Index.BuildAsync();

        await File.WriteAllLinesAsync(file, (await File.ReadAllLinesAsync(file)).Reverse());
        File.SetLastWriteTimeUtc(file, time);

        Assert.Equal("a.py:2-2\ndef a(): pass\n", $"{await code.Index.CodeAsync("a")}");
    }

    [Fact]
    public async Task A_diff_gives_the_changed_and_removed_symbols_and_their_tests()
    {
        await using var code = await Codebase.OpenAsync(Shop);
        await FailsAsync(() => code.Index.ImpactOfDiffAsync(), "no git repository");
        const string Commit = "git init -q && git add . && git -c user.name=a -c user.email=a@example.org commit -qm a";
        await Process.Start(
            new ProcessStartInfo("sh", ["-c", Commit]) { WorkingDirectory = code.Folder.Root })!.WaitForExitAsync();
        Assert.Empty((await code.Index.ImpactOfDiffAsync()).Changed!);

        code.Folder.Write("shop.py", code.Folder.Read("shop.py").Replace("refund(): pass", "refund():\n    return 1"));
        var edited = await code.Index.ImpactOfDiffAsync();
        Assert.Equal(
            ("refund", "test_return"), (Assert.Single(edited.Changed!).Name, Assert.Single(edited.Tests).Name));

        code.Folder.Write("shop.py", code.Folder.Read("shop.py").Replace("def ping(): pong()\n", ""));
        var removed = await code.Index.ImpactOfDiffAsync();
        Assert.Equal(["shop.ping"], removed.Removed);
        Assert.Equal(["buying", "returning"], removed.Flows);
    }

    [Fact]
    public async Task The_server_answers_a_model_and_draws_a_flow()
    {
        await using var code = await Codebase.OpenAsync(Shop);
        await using var served = await Server.Served.StartAsync(new ServerOptions().WithCodeGraph(code.Index));
        await using var client = await served.ConnectAsync();

        var answer = await client.CallToolAsync("code_impact", new Dictionary<string, object?> { ["symbol"] = "pong" });

        Assert.Contains("Affected flows: buying", $"{answer.Content[0]}");
        Assert.Contains("/code?flow=returning", await served.PageAsync("/code"));
        Assert.Contains("<title>pong</title>", await served.PageAsync("/code?flow=buying"));
        Assert.Contains("&lt;b&gt;", await served.PageAsync("/code?flow=%3Cb%3E"));
    }

    [Fact]
    public async Task Lint_finds_each_kind_and_nothing_in_strings_or_ignored_files()
    {
        await using var code = await Codebase.OpenAsync("""
            == lattice.toml
            [lint]
            ignore = ["scripts/**"]
            == scripts/once.py
            # @lattice:flow
            == a.py
            import stripe
            @app.get("/a")
            def untagged(): stripe.charges.create()
            # @lattice:flow checkout, payment
            # and more words
            @app.get("/checkout")
            def fine(): return "# @lattice:flow"
            # @lattice:flow chekout
            # @lattice:boundary stripe
            def misspelt(): pass
            # @lattice:emits order.created
            def lonely(x): x.y.z()
            # @lattice:flow shop
            class Shop: pass
            # @lattice:flow apart

            # @lattice:flow
            # @lattice:flow Not_Kebab
            # @lattice:flwo x
            def wrong(): pass
            """);

        var report = await code.Index.LintAsync();

        Assert.Equal(
            "3 missing,3 missing,8 typo,9 stale,11 orphan,13 invalid,15 invalid,17 invalid,18 invalid,19 invalid",
            string.Join(',', report.Findings.Select(found => $"{found.Line} {found.Kind}")));
        Assert.Equal((5, 10), (report.Errors, report.With(isStrict: true, listsUnresolved: false).Errors));
        Assert.Contains("x.y.z in lonely", report.Unresolved.Select(call => call.Message));
        Assert.Contains("a.py:3: untagged handles GET /a", await code.Index.PopulateAsync());
    }
}
