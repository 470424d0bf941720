using System.Text.Json;
using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Project;
using Microsoft.CodeAnalysis;

namespace LatticeSql.CodeGraph.CSharp;

/// <summary>
/// What a project is bound against: the framework that runs this, and the packages that a restore has left. They are
/// read as metadata, and never loaded.
/// </summary>
internal sealed class Assemblies(Surroundings surroundings)
{
    private static readonly Lazy<List<MetadataReference>> Framework = new(ReadFramework);

    private readonly Dictionary<string, MetadataReference> _packages = [];

    public IEnumerable<MetadataReference> For(string project)
    {
        var list = ProjectPath.Join(ProjectPath.Parent(project), LanguageKind.Restored);
        var paths = surroundings.Survey.Support.Find(file => file.Path == list) is { } found ? Restored(found) : [];
        return Framework.Value
            .Concat(paths.Select(path => _packages[path] = _packages.GetValueOrDefault(path) ?? Read(path)))
            .DistinctBy(reference => Path.GetFileName(reference.Display));
    }

    private static PortableExecutableReference Read(string path) => MetadataReference.CreateFromFile(path);

    private static List<MetadataReference> ReadFramework()
    {
        var core = Path.GetDirectoryName(typeof(object).Assembly.Location)!;
        var web = new DirectoryInfo(Path.Join(core, "..", "..", "Microsoft.AspNetCore.App"));
        var folders = (web.Exists ? web.GetDirectories($"{Environment.Version.Major}.*") : [])
            .Select(folder => folder.FullName).Order().TakeLast(1);
        return
        [
            .. folders.Prepend(core).SelectMany(folder => Directory.GetFiles(folder, "*.dll"))
                .Where(path => Path.GetFileName(path).Split('.')[0] is "System" or "Microsoft" && !path.Contains(
                    "Native", StringComparison.Ordinal))
                .DistinctBy(Path.GetFileName).Order(StringComparer.Ordinal)
                .Select(path => MetadataReference.CreateFromFile(path)),
        ];
    }

    private static List<JsonProperty> Members(JsonElement owner, string name) =>
        owner.TryGetProperty(name, out var value) ? [.. value.EnumerateObject()] : [];

    private List<string> Restored(FileStamp list)
    {
        try
        {
            var json = JsonElement.Parse(surroundings.Read(list));
            return
            [
                .. from target in Members(json, "targets").Take(1)
                   from package in target.Value.EnumerateObject()
                   from assembly in Members(package.Value, "compile")
                   from folder in Members(json, "packageFolders")
                   let path = Path.Join(folder.Name, package.Name.ToLowerInvariant(), assembly.Name)
                   where path.EndsWith(".dll", StringComparison.Ordinal) && File.Exists(path)
                   select path,
            ];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            surroundings.Warn(
                $"{list.Path}: It cannot be read, so the packages are unknown. Restore the project again.");
            return [];
        }
    }
}
