using System.Reflection;
using System.Text.Json;
using Json.Schema;
using LatticeSql.Config;
using LatticeSql.Config.Sections;
using LatticeSql.Config.Yaml;
using static LatticeSql.Tests.Config.Configs;

namespace LatticeSql.Tests.Config;

/// <summary>Keeps the JSON Schema and the manual in step with the loader.</summary>
public sealed class ConfigSchemaTests
{
    private static readonly string SchemaText = File.ReadAllText(Repository.PathOf("lattice.config.schema.json"));
    private static readonly JsonSchema Schema = JsonSchema.FromText(SchemaText);
    private static readonly JsonElement Kinds = JsonElement.Parse(SchemaText).GetProperty("$defs");

    /// <summary>The kinds that packages read, each with a config in which @ stands for its keys.</summary>
    private static readonly Dictionary<string, string> OfPackages = new()
    {
        ["knowledge"] = "knowledge: @",
        ["endpoint"] = "knowledge: { chat: @ }",
        ["agent"] = "agents: { a: @ }",
        ["runs"] = "runs: @",
        ["models"] = "models: @",
        ["price"] = "models: { prices: { m: @ } }",
        ["provider"] = "providers: { openai: @ }",
        ["budget"] = "budget: @",
        ["workflow"] = "workflows: { w: @ }",
        ["step"] = "workflows: { w: { steps: [@] } }",
        ["taskTemplate"] = "workflows: { w: { steps: [{ taskTemplate: @ }] } }",
        ["schedule"] = "schedules: { s: @ }",
        ["slack"] = "channels: { slack: @ }",
        ["speech"] = "channels: { slack: { botToken: b, appToken: a, speech: @ } }",
        ["discord"] = "channels: { discord: @ }",
        ["webhook"] = "channels: { webhook: @ }",
        ["gmail"] = "connectors: { gmail: @ }",
        ["calendar"] = "connectors: { calendar: @ }",
        ["googleCredentials"] = "connectors: { gmail: { credentials: @ } }",
    };

    private static readonly Shape[] Shapes =
    [
        .. typeof(Shape).Assembly.GetTypes()
            .SelectMany(type => type.GetFields(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic))
            .Where(field => field.FieldType == typeof(Shape))
            .Select(field => (Shape)field.GetValue(null)!),
    ];

    [Fact]
    public void Schema_and_loader_know_the_same_keys()
    {
        var inSchema = SchemaKeys().Where(key => !OfPackages.ContainsKey(key.Kind))
            .Select(key => $"{key.Kind}.{key.Property.Name}");
        var inLoader = Shapes.SelectMany(shape => shape.Keys.Select(key => $"{shape.Name}.{key}"));

        Assert.Equal(inLoader.Order(), inSchema.Order());
    }

    [Fact]
    public void Schema_and_loader_know_the_same_names()
    {
        var sources = SchemaKeys().Where(key => key.Kind.EndsWith("Source", StringComparison.Ordinal))
            .Where(key => key.Property.Name == "type");

        Assert.Equal(FieldReader.TypeNames, NamesOf("fieldType"));
        Assert.Equal(TemplateReader.Names, NamesOf("templateName"));
        Assert.Equal(QueryReader.OperatorNames, NamesOf("operator"));
        Assert.Equal(SourceReader.TypeNames, sources.SelectMany(key => Choices(key.Property.Value)));
    }

    [Fact]
    public void Every_key_has_a_description() => Assert.All(SchemaKeys(), key =>
    {
        var value = key.Property.Value;
        var described = value.TryGetProperty("description", out _)
            ? value
            : Kinds.GetProperty(value.GetProperty("$ref").GetString()!.Split('/')[^1]);
        Assert.NotEmpty(described.GetProperty("description").GetString()!);
    });

    [Fact]
    public async Task Schema_and_packages_know_the_same_keys()
    {
        await using var project = await Project.OpenAsync("", define: builder => builder.WithAgents());
        foreach (var (kind, yaml) in OfPackages)
        {
            project.Configure(yaml.Replace("@", "{ stray }"));
            var error = await Assert.ThrowsAsync<ConfigException>(async () =>
            {
                await using var db = await Lattice.FromConfig(project.ConfigPath).WithAgents().OpenAsync();
                _ = db.Config!["knowledge"] is { } section ? new KnowledgeOptions().With(section) : null;
                using var runtime = await AgentRuntime.OpenAsync(db, Agents.Crew.Vendors);
                await runtime.CheckAsync();
            });

            var keys = SchemaKeys().Where(key => key.Kind == kind).Select(key => key.Property.Name);
            Assert.Contains($"The keys are: {string.Join(", ", keys)}.", error.Message);
        }
    }

    [Fact]
    public void The_reference_is_generated_from_the_schema() =>
        Repository.AssertGenerated("docs/config-reference.md", new Manual.ConfigReference(Kinds).Write());

    [Fact]
    public void The_examples_and_samples_validate()
    {
        var examples = Manual.Pages.Blocks("yaml").Select(block => block.Text)
            .Concat(Directory.GetFiles(Repository.PathOf("samples"), "lattice.config.yml", SearchOption.AllDirectories)
                .Select(File.ReadAllText));

        Assert.All(examples, yaml => Assert.True(Validates(Manual.Pages.AsConfig(yaml)), yaml));
    }

    [Fact]
    public void Config_with_every_key_validates() => Assert.True(Validates(Everything));

    [Theory]
    [InlineData("{ outputfile: T.md }")]
    [InlineData("{ fields: { a: txet } }")]
    [InlineData("{ render: { template: entity-table, formatRow: a } }")]
    [InlineData("{ maxRows: 0 }")]
    public void Mistake_does_not_validate(string entity) => Assert.False(Validates(WithEntity(entity)));

    [Fact]
    public void Compat_configs_validate()
    {
        var paths = Directory.GetFiles(Repository.Shared("compat"), "lattice.config.yml", SearchOption.AllDirectories);

        Assert.NotEmpty(paths);
        Assert.All(paths, path => Assert.True(Validates(File.ReadAllText(path))));
    }

    private static IEnumerable<(string Kind, JsonProperty Property)> SchemaKeys() =>
        from kind in Kinds.EnumerateObject()
        where kind.Value.TryGetProperty("properties", out _)
        from property in kind.Value.GetProperty("properties").EnumerateObject()
        select (kind.Name, property);

    private static IEnumerable<string?> NamesOf(string kind) =>
        Choices(Kinds.GetProperty(kind).GetProperty("anyOf")[0]);

    private static IEnumerable<string?> Choices(JsonElement schema) =>
        schema.GetProperty("enum").EnumerateArray().Select(name => name.GetString());

    private static bool Validates(string yaml)
    {
        var root = YamlReader.Read(ConfigPath, yaml, ConfigLimits.Default, new Variables(_ => null));
        return Schema.Evaluate(JsonSerializer.SerializeToElement(Plain(root))).IsValid;
    }

    private static object? Plain(YamlNode? node) => node switch
    {
        YamlMap map => map.Entries.ToDictionary(entry => entry.Key, entry => Plain(entry.Value)),
        YamlList list => list.Items.Select(Plain).ToList(),
        _ => (node as YamlScalar)?.Value,
    };
}
