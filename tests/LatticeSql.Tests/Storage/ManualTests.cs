using Markdig.Syntax;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace LatticeSql.Tests.Storage;

public sealed class ManualTests
{
    [Fact]
    public void The_examples_compile_as_one_program()
    {
        var examples = Markdig.Markdown.Parse(File.ReadAllText(Repository.PathOf("docs/store.md")))
            .Descendants<FencedCodeBlock>().Where(block => block.Info == "csharp");

        // Types have to follow a program's statements.
        var lines = examples.SelectMany(block => block.Lines.ToString().Split('\n'))
            .OrderBy(line => line.StartsWith("record ", StringComparison.Ordinal));
        var libraries = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator);
        var program = CSharpCompilation.Create(
            "Examples",
            [CSharpSyntaxTree.ParseText($"using System; using LatticeSql;\n{string.Join('\n', lines)}")],
            libraries.Select(path => MetadataReference.CreateFromFile(path)),
            new CSharpCompilationOptions(
                OutputKind.ConsoleApplication, nullableContextOptions: NullableContextOptions.Enable));

        Assert.Empty(program.GetDiagnostics().Where(found => found.Severity >= DiagnosticSeverity.Warning));
    }
}
