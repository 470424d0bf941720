using System.Text.Json;
using LatticeSql.Output;
using LatticeSql.Rendering.Plans;
using LatticeSql.Schema;

namespace LatticeSql;

/// <summary>
/// An output folder's <c>.lattice/manifest.json</c>: the files of each entity, as Lattice or latticesql wrote them.
/// </summary>
public sealed class Manifest
{
    internal const int Version = 2;

    private Manifest(JsonElement root)
    {
        EntityContexts = Members(root, "entityContexts").ToDictionary(
            context => context.Name, context => new ManifestContext(context.Value));
        var loose = Members(root, "tableFiles").Select(table => table.Value)
            .Concat(root.TryGetProperty("retiredFiles", out var retired) ? retired.EnumerateArray() : []);
        OtherFiles =
        [
            .. loose.Select(file => Retired(Text(file, "path"), Text(file, "hash"), "", Text(file, "folder") ?? "")),
            .. Members(root, "multiFiles").SelectMany(multi => multi.Value.EnumerateObject())
                .Select(file => Retired(file.Name, file.Value.GetString(), "", "")),
        ];
    }

    /// <summary>The contexts by table.</summary>
    public IReadOnlyDictionary<string, ManifestContext> EntityContexts { get; }

    private List<RetiredFile> OtherFiles { get; }

    /// <summary>The manifest of an output folder, or null if it has none that can be read.</summary>
    /// <exception cref="LatticeException">The manifest is of a newer format.</exception>
    public static Manifest? Read(string outputFolder)
    {
        var path = new OutputFolder(outputFolder).Manifest;
        try
        {
            using var file = File.OpenRead(path);
            using var document = JsonDocument.Parse(file);
            var version = document.RootElement.GetProperty("version").GetInt64();
            return version <= Version
                ? new Manifest(document.RootElement)
                : throw StoredFormat.Newer(path, version, Version);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or JsonException
            or InvalidOperationException or KeyNotFoundException or FormatException or ArgumentException)
        {
            return null;
        }
    }

    internal static string? Text(JsonElement element, string name) =>
        element.TryGetProperty(name, out var value) ? value.GetString() : null;

    internal static IEnumerable<JsonProperty> Members(JsonElement element, string name) =>
        element.TryGetProperty(name, out var value) ? value.EnumerateObject() : [];

    /// <summary>Every listed file as retired. A full pass then claims those that are still rendered.</summary>
    internal IEnumerable<RetiredFile> Files()
    {
        var inFolders =
            from context in EntityContexts
            let root =
                string.Join('/', context.Value.DirectoryRoot.Split('/', '\\').Where(name => name is not ("" or ".")))
            from entity in context.Value.Entities
            let folder = PortablePath.Join(root, entity.Key)
            from file in entity.Value
            where !context.Value.ProtectedFiles.Contains(file.Key)
            select Retired(PortablePath.Join(folder, file.Key), file.Value, Part.ContextKind + context.Key, folder);
        return inFolders.Concat(OtherFiles).Where(file => PortablePath.IsInside(file.Path));
    }

    private static RetiredFile Retired(string? path, string? hash, string part, string folder)
    {
        var isHash = hash is { Length: 64 } && hash.All(char.IsAsciiHexDigit);
        return new RetiredFile(
            path ?? "", isHash ? Convert.FromHexString(hash!) : [], part, folder, Retirement.Orphaned);
    }
}

/// <summary>One context in a <see cref="Manifest"/>.</summary>
public sealed class ManifestContext
{
    internal ManifestContext(JsonElement context)
    {
        DirectoryRoot = Manifest.Text(context, "directoryRoot") ?? "";
        IndexFile = Manifest.Text(context, "indexFile");
        (DeclaredFiles, ProtectedFiles) = (Names("declaredFiles"), Names("protectedFiles"));
        Entities = Manifest.Members(context, "entities")
            .ToDictionary(entity => entity.Name, IReadOnlyDictionary<string, string> (entity) => FilesOf(entity.Value));

        List<string> Names(string key) =>
            context.TryGetProperty(key, out var names)
                ? [.. names.EnumerateArray().Select(name => name.ToString())]
                : [];
    }

    /// <summary>The folder that holds the entities' folders.</summary>
    public string DirectoryRoot { get; }

    /// <summary>The index's path, if there is one.</summary>
    public string? IndexFile { get; }

    /// <summary>The files that the context declares.</summary>
    public IReadOnlyList<string> DeclaredFiles { get; }

    /// <summary>The files that belong to the agents.</summary>
    public IReadOnlyList<string> ProtectedFiles { get; }

    /// <summary>
    /// For each folder's name, its files' names with their SHA-256 in hex; empty in a version 1 manifest.
    /// </summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, string>> Entities { get; }

    private static Dictionary<string, string> FilesOf(JsonElement entity) =>
        entity.ValueKind == JsonValueKind.Array
        ? entity.EnumerateArray().ToDictionary(name => name.ToString(), _ => "")
        : entity.EnumerateObject().ToDictionary(file => file.Name, file => Manifest.Text(file.Value, "hash") ?? "");
}
