using System.Reflection;
using System.Xml.Linq;

namespace LatticeSql.Tests;

public sealed class StructureTests
{
    private const string Core = "LatticeSql";

    [Fact]
    public void Each_package_refers_only_to_lower_layers()
    {
        var references = (
            from file in Directory.GetFiles(Repository.PathOf("src"), "*.csproj", SearchOption.AllDirectories)
            from reference in XDocument.Load(file).Descendants("ProjectReference")
            select (
                From: Path.GetFileNameWithoutExtension(file),
                To: Path.GetFileNameWithoutExtension(reference.Attribute("Include")!.Value))).ToList();

        Assert.NotEmpty(references);
        Assert.All(references, pair => Assert.True(LayerOf(pair.To) < LayerOf(pair.From), $"{pair}"));
    }

    [Theory]
    [InlineData(typeof(Lattice))]
    [InlineData(typeof(LatticeTools))]
    [InlineData(typeof(AgentRuntime))]
    [InlineData(typeof(KnowledgeBase))]
    public void The_lower_layers_need_no_web_server_model_or_vendor(Type type) => Assert.DoesNotContain(
        type.Assembly.GetReferencedAssemblies().Select(library => library.Name!),
        name => "AspNetCore Onnx SentenceTransformers Npgsql Anthropic OpenAI Ollama Discord MimeKit CodeAnalysis"
            .Split(' ').Any(name.Contains));

    /// <summary>The pages' components are public only because Razor makes them so.</summary>
    [Fact]
    public void Users_import_one_namespace() => Assert.All(
        from file in Directory.GetFiles(AppContext.BaseDirectory, $"{Core}*.dll")
        where !file.Contains(".Tests.")
        from type in Assembly.LoadFrom(file).GetExportedTypes()
        where !type.FullName!.Contains(".Dashboard.")
        select type,
        type => Assert.Equal(Core, type.Namespace));

    private static int LayerOf(string package) => package.Split('.')[1..] switch
    {
        [] => 0,
        ["Hosting" or "Postgres" or "Import" or "Embeddings"] => 1,
        ["Cli"] => 4,
        [_] => 2,
        _ => 3,
    };
}
