using System.Diagnostics;
using System.Text;
using CsCheck;
using LatticeSql.CodeGraph.Parsing;
using LatticeSql.CodeGraph.Project;
using static LatticeSql.Tests.Storage.Stores;

namespace LatticeSql.Tests.CodeGraph;

public sealed class InputTests
{
    [Fact]
    public async Task No_file_stops_a_build()
    {
        const string Source = "# café\ndef größe(): pass\ndef ruf(): größe()\n";
        await using var code = await Codebase.OpenAsync("""
            == broken.py
            def fine(): other()
            def broken(:
            def other(): pass
            == broken.cs
            class A { void B() { C( } void C() { } }
            """);
        var (folder, deep) = (code.Folder, new string('(', 20_000) + new string(')', 20_000));
        await File.WriteAllTextAsync(folder["wide.py"], Source.ReplaceLineEndings("\r\n"), Encoding.Unicode);
        await File.WriteAllTextAsync(folder["latin.py"], "# coding: latin-1\n" + Source, Encoding.Latin1);
        await File.WriteAllTextAsync(folder["guessed.py"], Source, Encoding.Latin1);
        folder.Write("deep.py", $"f{deep}");
        folder.Write("deep.ts", $"f{string.Concat(Enumerable.Repeat(".a()\n", 20_000))}");
        folder.Write("deep.cs", $"class D {{ int n = 1{string.Concat(Enumerable.Repeat(" + 1", 20_000))}; }}");
        folder.Write("lambdas.cs", $"class L {{ void M() => N{string.Concat(Enumerable.Repeat("(() => M()", 32))}; }}");
        folder.Write("noise.cs", $"class N {{ {string.Concat(Enumerable.Repeat("id M() => N(() => M());\n}", 7000))}");
        folder.Write("open.cs", $"class O {{ void M() => {string.Concat(Enumerable.Repeat("N(() e]M((", 3000))}");
        folder.Write("quoted.cs", $"class Q {{ string s = \"{new string('(', 200)}\"; }}");
        folder.Write("huge.py", new string('\n', (4 << 20) + 1));
        folder.Write("bundle.js", string.Concat(Enumerable.Repeat("function a(){};", 2000)));
        folder.Write("binary.py", "\0\u0001 and more");
        Directory.CreateSymbolicLink(folder["loop"], folder.Root);

        var warnings = (await code.Index.BuildAsync()).Warnings.Select(warning => warning.Split(':')[0]);

        Assert.Equal(
            "binary.py broken.cs broken.py bundle.js deep.cs deep.py deep.ts guessed.py huge.py " +
                "lambdas.cs noise.cs open.cs",
            string.Join(' ', warnings));
        foreach (var module in new[] { "wide", "latin", "guessed" })
        {
            Assert.Equal("ruf", Assert.Single((await code.Index.CallersAsync($"{module}.größe")).Links).Symbol.Name);
        }

        Assert.Equal(1, (await code.Index.ContextAsync("fine")).Symbol.Line);
    }

    [Theory]
    [InlineData("a.py", "def fine(): pass\nx.()\n@app.('/x')\ndef (): pass")]
    [InlineData("a.ts", "function fine() {}\nx.();\nclass A { () {} }")]
    public async Task A_name_that_is_not_typed_yet_is_only_a_syntax_error(string file, string source)
    {
        await using var code = await Codebase.OpenAsync("");
        code.Folder.Write(file, source);

        Assert.Contains("syntax error", Assert.Single((await code.Index.BuildAsync()).Warnings));
        Assert.Equal(1, (await code.Index.ContextAsync("fine")).Symbol.Line);
    }

    [Fact]
    public async Task A_long_run_of_comments_is_read_and_one_that_would_take_minutes_is_left_out()
    {
        await using var code = await Codebase.OpenAsync("");
        static string Often(string lines) => string.Concat(Enumerable.Repeat(lines, 10_000));
        var comments = Often("    # @lattice:boundary stripe\n\n    # x = 1\n");
        code.Folder.Write("run.py", $"class A:\n    x = 1\n{comments}    # @lattice:flow pay\n    def pay(): pass\n");
        code.Folder.Write("ragged.py", $"class B:\n    x = 1\n{Often("    # a comment\n  # and another\n")}");

        var warnings = (await code.Index.BuildAsync()).Warnings;

        Assert.StartsWith("ragged.py: It cannot be parsed", Assert.Single(warnings));
        Assert.Contains("pay", (await code.Index.ContextAsync("run.A.pay")).Flows);
    }

    [Theory]
    [InlineData("py", "def |class |a|b.c|(|)|[|]|:|\n|    |=|,|*|@|lambda |import |from |.|for | in |with | as " +
        "|'s'|super|1|return |{|}")]
    [InlineData("tsx", "function |class |a|b.c|(|)|[|]|{|}|=>|=|,|:|;|\n|const |export |default |import " +
        "|'s'|<A|/>|this|super|@|new |...|interface |type |get |.get('/',")]
    [InlineData("cs", "class |void |A|b.c|(|)|{|}|=>|=|,|:|;|new " +
        "|[HttpGet]|.MapGet(\"/\",|this|base|interface |override |<|>|int |operator ")]
    public async Task Any_jumble_of_tokens_is_indexed(string extension, string tokens)
    {
        await using var code = await Codebase.OpenAsync("");
        var count = 0;
        Seeded.Check(
            Gen.OneOf(tokens.Split('|')).Array[0, 30],
            600,
            parts => code.Folder.Write($"f{count++}.{extension}", string.Concat(parts)));

        Assert.Equal(count, (await code.Index.BuildAsync()).Parsed);
        Assert.Contains("f0", await code.ExportAsync());
    }

    [Theory]
    [InlineData("[project]\nlanguages = [\"cobol\"]", "lattice.toml:2: 'cobol' is not supported")]
    [InlineData("[lint]\n\nstrcit = true", "lattice.toml:3: Unknown key 'lint.strcit'. Did you mean 'lint.strict'?")]
    [InlineData("[project]\nroot = \"../out\"", "lattice.toml:2: '../out' is no folder")]
    [InlineData("[project\n", "lattice.toml:1: ")]
    public async Task A_mistake_in_the_settings_is_named_with_its_line(string settings, string problem)
    {
        await using var code = await Codebase.OpenAsync($"== lattice.toml\n{settings}");

        await FailsAsync(() => code.Index.BuildAsync(), problem);
    }

    [Fact]
    public async Task The_settings_choose_files_roots_and_frameworks()
    {
        await using var code = await Codebase.OpenAsync("""
            == lattice.toml
            project = { languages = ["Python"], root = "lib", exclude = ["old"] }
            [python]
            source_roots = ["lib"]
            test_paths = ["checks"]
            frameworks = ["flask"]
            == lib/a.py
            import celery
            @celery.shared_task
            def job(): pass
            == lib/old/b.py
            == lib/c.ts
            == outside.py
            == checks/verify.py
            import a
            def it_runs(): a.job()
            """);

        Assert.Equal(2, (await code.Index.BuildAsync()).Files);
        Assert.Empty((await code.Index.OverviewAsync()).Flows);
        Assert.Equal("it_runs", Assert.Single((await code.Index.ImpactAsync("a.job")).Tests).Name);
    }

    [Fact]
    public void The_processors_faults_stay_exceptions_once_a_parser_is_loaded()
    {
        using var parser = new Parser("python");
        using var tree = parser.Parse("a")!;

        Assert.Throws<DivideByZeroException>(() => 1 / tree.Comments.Count);
        Assert.Throws<NullReferenceException>(() => Array.Find(new string[1], _ => true)!.Length);
    }

    [Fact]
    public void Files_are_ignored_as_git_ignores_them()
    {
        using var folder = new TempFolder();
        string[] names = ["a", "ab", "b"];
        names.SelectMany(one => names.SelectMany(two => new[] { $"{one}.py", $"{one}/{two}.py", $"{one}/{two}/a.py" }))
            .ToList().ForEach(path => folder.Write(path, ""));
        Run(folder.Root, "git", "init", "-q");
        var part = Gen.OneOf("a", "b", "*", "**", "a*", "?", "*.py", "[ab].py", "[!a]*", "a.py");
        var pattern = Gen.Select(
            Gen.OneOf("", "", "!", "/"),
            part.Array[1, 3],
            Gen.OneOf("", "", "/", " "),
            (start, parts, end) => start + string.Join('/', parts) + end);
        Seeded.Check(pattern.Array[4], 150, lines =>
        {
            folder.Write(".gitignore", string.Join('\n', lines[..3]));
            folder.Write("a/.gitignore", lines[3]);
            var kept = Run(folder.Root, "git", "ls-files", "-o", "--exclude-standard", "*.py").Split('\n')[..^1];
            var found = new Survey(new Settings { Folder = folder.Root }).Sources.Keys;
            Assert.True(kept.ToHashSet().SetEquals(found), string.Join(' ', lines));
        });
    }

    [Theory]
    [InlineData(
        "python",
        "python",
        "@a\nclass B(C):\n  # é🦆\n  def d(self, e: int = 1): return [f.g(x=y) for y in z if not y]\ndef (")]
    [InlineData(
        "typescript", "tsx", "export class A<T> extends B { @c d?: T[] = [<e f={g} />]; get h() { return `${i}🦆`; } }")]
    public void A_copied_tree_is_the_one_that_tree_sitter_shows(string package, string grammar, string source)
    {
        const string Script = """
            const { Parser, Language } = require("web-tree-sitter");
            const inner = (node) => node.namedChildren
              .map((child, i) => child.type == "comment" ? "" : show(child, node.fieldNameForNamedChild(i))).join("");
            const show = (n, field) => `(${field ?? ""} ${n.type} ${n.startIndex} ${n.endIndex}${inner(n)})`;
            Parser.init().then(() => Language.load(process.argv[1])).then((language) =>
              console.log(show(new Parser().setLanguage(language).parse(process.argv[2]).rootNode)));
            """;
        source = string.Join('\n', Enumerable.Repeat(source, 100));
        using var parser = new Parser(grammar);
        using var tree = parser.Parse(source)!;

        var wasm = $"node_modules/tree-sitter-{package}/tree-sitter-{grammar}.wasm";
        Assert.Equal(
            Run(Repository.PathOf("src/LatticeSql.CodeGraph/grammars"), "node", "-e", Script, wasm, source).Trim(),
            Show(tree.Root));

        static string Show(Node node) =>
            $"({node.Field} {node.Kind} {node.Start} {node.End}{string.Concat(node.ToList().Select(Show))})";
    }

    private static string Run(string folder, string program, params string[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments) { WorkingDirectory = folder, RedirectStandardOutput = true })!;
        return process.StandardOutput.ReadToEnd();
    }
}
