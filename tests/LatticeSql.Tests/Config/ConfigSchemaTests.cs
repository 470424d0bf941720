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

    private static readonly string Manual = string.Concat(
        "config seeds reports".Split(' ').Select(page => File.ReadAllText(Repository.PathOf($"docs/{page}.md"))));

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
        var inSchema = SchemaKeys().Select(key => $"{key.Kind}.{key.Property.Name}");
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
    public void Manual_names_every_key() =>
        Assert.All(Shapes.SelectMany(shape => shape.Keys), key => Assert.Matches($"`({{ )?{key}[`:]", Manual));

    [Fact]
    public void Example_in_the_manual_loads_and_validates()
    {
        var example = Manual.Split("```")[1]["yaml".Length..];

        Assert.Empty(Parse(example).Warnings);
        Assert.True(Validates(example));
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
