using System.Text.Json;
using LatticeSql.CodeGraph.Analysis;
using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Project;

namespace LatticeSql.CodeGraph.TypeScript;

/// <summary>
/// Where an import leads: by a relative path, the <c>paths</c> of a tsconfig, or a package of the project.
/// </summary>
internal sealed class TypeScriptModules
{
    private const int MostExtended = 8;

    private static readonly string[] Endings = [".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs", ".d.ts"];

    private static readonly JsonDocumentOptions Lenient =
        new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };

    private readonly TreeLanguage _language;
    private readonly string[] _sourceRoots;
    private readonly Dictionary<string, JsonElement> _files = [];
    private readonly List<(string Folder, Aliases Aliases)> _configs;
    private readonly Dictionary<string, string> _packages = [];

    public TypeScriptModules(TreeLanguage language, Surroundings surroundings)
    {
        (_language, _sourceRoots) = (language, surroundings.Settings.ByLanguage[LanguageKind.TypeScript].SourceRoots);
        foreach (var file in surroundings.Survey.Support.Where(
            file => Path.GetFileName(file.Path).Split('.') is [not "project", .., "json"]))
        {
            try
            {
                _files[file.Path] = JsonElement.Parse(surroundings.Read(file), Lenient);
            }
            catch (JsonException error)
            {
                surroundings.Warn($"{file.Path}:{error.LineNumber + 1}: It is not valid JSON, so imports may be " +
                    "unresolved. Correct it.");
            }
        }

        var byKind = _files.Keys.ToLookup(path => ProjectPath.Name(path) == "package.json");
        foreach (var path in byKind[true])
        {
            _packages.TryAdd(Text(Member(_files[path], "name")) ?? "", path);
        }

        UsesNext = byKind[true].Any(
            path => Member(Member(_files[path], "dependencies"), "next").ValueKind != JsonValueKind.Undefined);
        _configs = [.. byKind[false].Select(path => (ProjectPath.Parent(path), AliasesOf(path, 0))).OrderByDescending(
            config => config.Item1.Length)];
    }

    public bool UsesNext { get; }

    public Scope? Find(string module, string from, Evaluator evaluator)
    {
        var candidates =
            module is ['.', ..] ? [ProjectPath.Join(ProjectPath.Parent(from), module)] : Candidates(module, from);
        return candidates.SelectMany(FilesFor).Select(path => _language.ModuleAt(path, evaluator))
            .FirstOrDefault(scope => scope is not null);
    }

    private static IEnumerable<string> FilesFor(string path)
    {
        // A module is imported by the name that it has once it is compiled.
        var stem = Endings.Contains(Path.GetExtension(path)) ? Path.ChangeExtension(path, null) : path;
        return Endings.Select(ending => stem + ending).Prepend(stem != path && path[^2..] != "js" ? path : stem + ".ts")
            .Concat(Endings.Select(ending => ProjectPath.Join(path, "index" + ending))).Distinct();
    }

    private static JsonElement Member(JsonElement owner, string name) =>
        owner.ValueKind == JsonValueKind.Object && owner.TryGetProperty(name, out var value) ? value : default;

    private static string? Text(JsonElement value) =>
        value.ValueKind == JsonValueKind.String ? value.GetString() : null;

    private static IEnumerable<string> Texts(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.String => [value.GetString()!],
        JsonValueKind.Array => value.EnumerateArray().SelectMany(Texts),
        JsonValueKind.Object => value.EnumerateObject().SelectMany(member => Texts(member.Value)),
        _ => [],
    };

    /// <summary>What the patterns of a map make of a name, the most specific first.</summary>
    private static IEnumerable<string> Mapped(JsonElement map, string name, string folder) =>
        from entry in map.ValueKind == JsonValueKind.Object ? map.EnumerateObject().ToList() : []
        let parts = entry.Name.Split('*', 2)
        where parts is [var start, var end]
            ? name.Length >= start.Length + end.Length && name.StartsWith(start, StringComparison.Ordinal)
            && name.EndsWith(end, StringComparison.Ordinal)
            : name == entry.Name
        orderby parts.Length, parts[0].Length descending
        from target in Texts(entry.Value)
        select ProjectPath.Join(
            folder, parts.Length == 1 ? target : target.Replace("*", name[parts[0].Length..^parts[1].Length]));

    private IEnumerable<string> Candidates(string module, string from)
    {
        var configs = _configs.Where(config => ProjectPath.IsUnder(from, config.Folder))
            .Select(config => config.Aliases).ToList();
        var name = string.Join('/', module.Split('/').Take(module is ['@', ..] ? 2 : 1));
        return configs.SelectMany(config => Mapped(config.Paths, module, config.BaseUrl ?? config.PathsFolder))
            .Concat(configs.Select(config => config.BaseUrl).OfType<string>().Select(
                folder => ProjectPath.Join(folder, module)))
            .Concat(name != "" && _packages.TryGetValue(name, out var package)
            ? InPackage(package, "." + module[name.Length..]) : [])
            .Concat(module.Contains('/') ? _sourceRoots.Select(root => ProjectPath.Join(root, module)) : []);
    }

    private IEnumerable<string> InPackage(string manifest, string inner)
    {
        var (json, folder) = (_files[manifest], ProjectPath.Parent(manifest));
        var mains = inner == "." ? Texts(Member(json, "main")).Concat(Texts(Member(json, "module"))) : [];
        return Mapped(Member(json, "exports"), inner, folder)
            .Concat(mains.Append($"src/{inner}").Append(inner).Select(path => ProjectPath.Join(folder, path)));
    }

    private Aliases AliasesOf(string config, int depth)
    {
        var (json, folder) = (_files.GetValueOrDefault(config), ProjectPath.Parent(config));
        var inherited = depth == MostExtended ? null : Texts(Member(json, "extends"))
            .Select(path => ProjectPath.Join(
                folder, path.EndsWith(".json", StringComparison.Ordinal) ? path : path + ".json"))
            .Where(_files.ContainsKey).Select(path => AliasesOf(path, depth + 1)).LastOrDefault();
        var options = Member(json, "compilerOptions");
        var baseUrl = Text(Member(options, "baseUrl")) is { } own ? ProjectPath.Join(folder, own) : inherited?.BaseUrl;
        return Member(options, "paths") is { ValueKind: JsonValueKind.Object } paths
            ? new Aliases(baseUrl, paths, folder)
            : new Aliases(baseUrl, inherited?.Paths ?? default, inherited?.PathsFolder ?? folder);
    }

    private sealed record Aliases(string? BaseUrl, JsonElement Paths, string PathsFolder);
}
