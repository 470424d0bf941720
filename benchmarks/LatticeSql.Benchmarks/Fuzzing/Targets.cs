using System.Text;

namespace LatticeSql.Benchmarks.Fuzzing;

/// <summary>The parsers that Lattice has of its own, each reached as a user's file or words would reach it.</summary>
internal sealed class Targets(string folder)
{
    private const string Write = """
        ---
        id: e1
        type: write
        timestamp: 2030-01-31T09:30:00Z
        op: update
        table: task
        target: t1
        reason: Done.
        ---
        priority: 3
        title: |2
           Two
          lines
        ===

        """;

    private static readonly string[] Sources =
    [
        """
        # @lattice:flow checkout, pay
        @app.post("/pay")
        def pay(a, *b):
            # @lattice:emits paid
            C().m(f)
        class C(B):
            # @lattice:boundary stripe
            def m(self, f): return [f(x) for x in self.y]
        """,
        """
        import { a } from './b';
        /** @lattice:handles paid */
        export class C<T> extends B { m = () => a(this.m); }
        // @lattice:flow checkout
        app.get('/x', async (q) => { await new C().m(); });
        """,
        """
        namespace N;
        class C : I {
          /// @lattice:flow checkout
          [HttpGet("x")] public void M() => N(() => M());
        }
        """,
    ];

    private static readonly string[] Tables =
    [
        "id,name,due,price\n1,\"Doe, Jo\",2030-01-31,1.50\n2,\"a \"\"b\"\"\nc\",,-2e3\n",
        "sep=;\r\nTitle\r\n\r\nId;Tag;Preis;Ok\r\n007;31.01.2030 09:30;1.234,50 €;ja\r\n",
        "a\tb\n01/02/2030\t(12%)\n13/02/2030\t$5\n",
        """{"items": [{"id": 1, "tags": ["a"], "at": "2030-01-31T09:30:00+01:00"}, {"id": 2.5, "x": null}]}""",
        "{\"a\": 1}\n{\"a\": \"b\"}\n",
        "- &first { id: 1, name: Jo }\n- <<: *first\n  id: 2\n  note: |\n    text\n",
    ];

    private string Output => Path.Join(folder, "context");

    public static async Task<int> RunAsync(string name, TimeSpan length)
    {
        var (folder, findings) =
            (Directory.CreateTempSubdirectory("lattice-"), Directory.CreateDirectory("artifacts/fuzz"));
        var found = await new Fuzzer(name, await new Targets(folder.FullName).OpenAsync(name), findings.FullName)
            .RunAsync(length);
        folder.Delete(recursive: true);
        return found;
    }

    private static string Text(byte[] input) => Encoding.UTF8.GetString(input);

    private async Task<Target> OpenAsync(string name)
    {
        var team = await File.ReadAllTextAsync("samples/team/lattice.config.yml");
        var db = await Lattice.FromYaml(team, folder).OpenAsync();
        await db.ExecuteAsync("PRAGMA synchronous = OFF");
        await db.SyncAsync(Output);
        return name switch
        {
            "session" => new(
                [Write, Write.Replace("update", "create").Replace("id: e1\n", "") + "## 2030-01-31 — A note\n"],
                input => SessionAsync(db, input)),
            "edits" => new(
                [await File.ReadAllTextAsync(Path.Join(Output, "agents/builder/AGENT.md"))],
                input => SyncAsync(db, "AGENT.md", input)),
            "config" => new([team, .. Examples()], ConfigAsync),
            "search" => new(
                ["Fix the login's timeout?", "\"orders table\" OR cook* NOT title:audit NEAR(a b) 東京 camelCase_name"],
                async input => new string('x', (await db.SearchAsync(Text(input))).Hits.Count)),
            "tags" => await GraphAsync(),
            "dialect" => new(Tables, input => ImportAsync(db, input)),
            _ => throw new ArgumentException($"There is no target '{name}'."),
        };
    }

    private static IEnumerable<string> Examples() =>
        from page in Directory.GetFiles("docs", "*.md")
        from block in File.ReadAllText(page).Split("```")
        where block.StartsWith("yaml\n", StringComparison.Ordinal)
        select (block.Contains("\ndb:") ? "" : "db: a.db") + block["yaml".Length..].Replace("${", "{");

    private Task<string> SessionAsync(Lattice db, byte[] input)
    {
        _ = (SessionParser.ParseEntries(Text(input)), SessionParser.ParseMarkdownEntries(Text(input), "builder"));
        return SyncAsync(db, "SESSION.md", input);
    }

    private async Task<string> SyncAsync(Lattice db, string file, byte[] input)
    {
        await File.WriteAllBytesAsync(Path.Join(Output, "agents/builder", file), input);
        var result = await db.SyncAsync(Output);
        await db.ExecuteAsync("DELETE FROM task WHERE length(id) > 2");
        await db.ExecuteAsync(
            "UPDATE agent SET role = 'Writes and fixes the code.' WHERE role NOT LIKE 'Writes%code.'");
        var refusal =
            result.Entries.Rejected > 0 && await db.History.RejectedAsync() is [var last, ..] ? last.Reason : null;
        return $"{refusal}{string.Concat(result.Warnings)}{string.Concat(result.Conflicts.Select(one => one.Reason))}";
    }

    private async Task<string> ConfigAsync(byte[] input)
    {
        var config = Path.Join(folder, "fuzzed.yml");
        await File.WriteAllBytesAsync(config, input);
        await using var db = await Lattice.FromConfig(config).Database(":memory:").WithAgents(onlyIfConfigured: true)
            .OpenAsync();
        using var runtime = db.Config?["agents"] is null ? null : await AgentRuntime.OpenAsync(db);
        return string.Concat((await db.CheckAsync(Path.Join(folder, "none"))).Warnings);
    }

    private async Task<Target> GraphAsync()
    {
        var project = Directory.CreateDirectory(Path.Join(folder, "code")).FullName;
        var index = await CodeIndex.OpenAsync(project);
        return new(Sources, async input =>
        {
            var language =
                Text(input) is var text && text.Contains("def ") ? "py" : text.Contains("void") ? "cs" : "ts";
            await File.WriteAllBytesAsync(Path.Join(project, $"a.{language}"), input);
            await index.UpdateAsync();
            return string.Concat((await index.LintAsync()).Findings.Select(finding => finding.Kind).Distinct());
        });
    }

    private async Task<string> ImportAsync(Lattice db, byte[] input)
    {
        var name = input switch { [(byte)'{', ..] => "a.json", [(byte)'-', ..] => "a.yml", _ => "a.csv" };
        var file = Path.Join(folder, name);
        await File.WriteAllBytesAsync(file, input);
        var result = await db.ImportAsync(file, "imported", new() { DryRun = true });
        return string.Concat(result.Notes);
    }
}
