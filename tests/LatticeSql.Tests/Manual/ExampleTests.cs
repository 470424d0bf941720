using System.Text.Json;
using System.Text.RegularExpressions;
using Fluid;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace LatticeSql.Tests.Manual;

public sealed class ExampleTests
{
    private const string Usings = """
        global using System;
        global using System.Collections.Generic;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        global using LatticeSql;
        global using Microsoft.Extensions.Configuration;
        global using static Given;
        """;

    /// <summary>What examples take for granted.</summary>
    private const string Given = """
        static class Given
        {
            public static Lattice db = null!;
            public static LatticeBuilder definitions = null!;
            public static ContextBuilder agent = null!;
            public static Microsoft.Extensions.Hosting.HostApplicationBuilder builder = null!;
            public static CancellationToken cancellationToken = default;
            public static string? savedCursor = null;
            public static void Log(Exception error) { }
            public static double Judge(string body) => 1;
            public static Task<PageOutcome> SaveAsync(PageRequest form) => throw null!;
            public static Parsed<string> CompleteLines(string text, int offset) => throw null!;
        }

        class NotesPage;

        record TaskRow { public string? Title { get; init; } }
        """;

    private static readonly Lazy<List<PortableExecutableReference>> Libraries = new(() =>
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ]);

    [Fact]
    public void The_csharp_of_each_page_compiles_as_one_program() =>
        Assert.All(Pages.Blocks("csharp").GroupBy(block => block.Page, block => block.Text), page =>
        {
            // Types have to follow a program's statements.
            var parts =
                page.SelectMany(block => Regex.Split(block, @"^(?=record |public sealed )", RegexOptions.Multiline))
                .OrderBy(part => Regex.IsMatch(part, "^(record|public sealed) "));
            var program = CSharpCompilation.Create(
                "Examples",
                new[] { Usings, Given, string.Join('\n', parts) }.Select(text => CSharpSyntaxTree.ParseText(text)),
                Libraries.Value,
                new(OutputKind.ConsoleApplication, nullableContextOptions: NullableContextOptions.Enable));

            var errors = program.GetDiagnostics().Where(found => found.Severity >= DiagnosticSeverity.Warning).ToList();
            Assert.True(errors is [], $"{page.Key}: {string.Join('\n', errors)}");
        });

    [Fact]
    public void Each_config_loads() => Assert.All(
        Pages.Blocks("yaml"), block => Assert.Empty(Config.Configs.Parse(Pages.AsConfig(block.Text)).Warnings));

    [Fact]
    public void Each_template_and_each_piece_of_json_parses()
    {
        Assert.All(Pages.Blocks("liquid"), block => Assert.True(new FluidParser().TryParse(block.Text, out _)));
        Assert.All(
            Pages.Blocks("json"), block => Assert.Equal(JsonValueKind.Object, JsonElement.Parse(block.Text).ValueKind));
    }

    [Fact]
    public void Each_link_leads_to_a_file_and_a_heading() => Assert.All(
        from page in Pages.All
        from link in Pages.Read(page).Descendants<LinkInline>()
        where !link.Url!.Contains("://")
        select (page, link.Url!),
        pair =>
        {
            var (page, parts) = (pair.page, pair.Item2.Split('#'));
            var target = parts[0] == "" ? page : Path.Combine(Path.GetDirectoryName(page)!, parts[0]);
            Assert.True(Path.Exists(target) && (parts.Length == 1 || AnchorsOf(target).Contains(parts[1])), $"{pair}");
        });

    private static IEnumerable<string> AnchorsOf(string page) =>
        File.ReadLines(page).Where(line => line.StartsWith('#'))
            .Select(
                line => Regex.Replace(line.TrimStart('#', ' ').ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));
}
