using System.Collections.Frozen;
using LatticeSql.CodeGraph.Analysis;
using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Project;

namespace LatticeSql.CodeGraph.Python;

/// <summary>Where an import leads.</summary>
internal sealed class PythonModules
{
    /// <summary>Names that projects also give to their own files, deep in folders that are on no path.</summary>
    private static readonly FrozenSet<string> Standard = """
        abc ast asyncio base64 calendar code collections copy csv datetime decimal email enum functools hashlib html
        http io json locale logging math numbers operator os pathlib pickle platform profile queue random re secrets
        select signal socket ssl statistics string subprocess sys threading time token types typing uuid warnings
        xml
        """.Split(' ', '\n').ToFrozenSet();

    private readonly TreeLanguage _language;
    private readonly HashSet<string> _folders;
    private readonly string[] _roots;

    public PythonModules(TreeLanguage language, Surroundings surroundings)
    {
        var (settings, files) = (surroundings.Settings, surroundings.Survey.Sources);
        (_language, _folders) = (language, [.. files.Keys.SelectMany(ProjectPath.Folders)]);
        string[] usual = files.ContainsKey("src/__init__.py") ? [] : ["src"];
        _roots = [.. (settings.ByLanguage[LanguageKind.Python].SourceRoots is [_, ..] listed ? listed : usual)
            .Append("").Distinct()];
    }

    /// <summary>A name that a module has from <c>import *</c>. The last import wins.</summary>
    public static Value[] Starred(Scope module, string name, Evaluator evaluator)
    {
        var frame = evaluator.Frames.Bare(module);
        foreach (var other in module.Bases.AsEnumerable().Reverse().SelectMany(star => evaluator.Evaluate(star, frame)))
        {
            if (other is ModuleValue { Scope: { } scope } && Exports(scope, name, evaluator)
                && evaluator.Members.Find(other, name) is [_, ..] found)
            {
                return found;
            }
        }

        return [];
    }

    public string NameOf(string path)
    {
        var root = _roots.Where(root => ProjectPath.IsUnder(path, root)).MaxBy(root => root.Length)!;
        var name = Path.ChangeExtension(path[root.Length..].TrimStart('/'), null);
        return (name.EndsWith("/__init__", StringComparison.Ordinal) ? ProjectPath.Parent(name) : name)
            .Replace('/', '.');
    }

    public Value[] Import(string module, string from, Evaluator evaluator)
    {
        var dots = module.Length - module.TrimStart('.').Length;
        var names = module[dots..].Split('.', StringSplitOptions.RemoveEmptyEntries);
        if (dots > 0)
        {
            var folder = ProjectPath.Join(from, string.Join('/', Enumerable.Repeat("..", dots).Concat(names)));
            return At(folder, "", evaluator) is { } relative ? [relative] : [];
        }

        // A module or a package anywhere on the path comes before a plain folder.
        var found = names.Length == 0 ? [] : RootsFor(from, names[0], evaluator)
            .Select(root => At(ProjectPath.Join(root, string.Join('/', names)), module, evaluator))
            .OfType<ModuleValue>()
            .OrderBy(candidate => candidate.Scope is null).ToList();
        return found is [var first, ..] ? [first] : [new ExternalValue(module)];
    }

    public Value[] MemberOf(ModuleValue module, string name, Evaluator evaluator)
    {
        var own = module.Scope is { } scope ? evaluator.Read(scope, name) ?? Starred(scope, name, evaluator) : [];
        var inner = module.Name == "" ? "" : $"{module.Name}.{name}";
        return own.Length > 0 ? own
            : At(ProjectPath.Join(module.Folder, name), inner, evaluator) is { } submodule ? [submodule]
            : module.Scope is null && inner != "" ? [new ExternalValue(inner)]
            : [];
    }

    private static bool Exports(Scope module, string name, Evaluator evaluator) =>
        evaluator.Find(module, "__all__") is { Bindings: [{ Kind: TermKind.Collection } listed] }
        && Array.TrueForAll(listed.Parts, part => part.Kind == TermKind.Text)
        && evaluator.Find(module, PythonExpressions.ExtendedAll) is null
            ? Array.Exists(listed.Parts, part => part.Text == name)
            : !name.StartsWith('_');

    /// <summary>The roots, and then what is on the path when the file's package, or the file itself, is run.</summary>
    private IEnumerable<string> RootsFor(string from, string name, Evaluator evaluator)
    {
        var above =
            ProjectPath.Folders(from).Where(folder => _language.ModuleAt($"{folder}/__init__.py", evaluator) is null);
        return Standard.Contains(name) ? _roots : _roots.Union(above.Where(folder =>
            folder == ProjectPath.Parent(from)
                || _language.ModuleAt($"{folder}/{name}/__init__.py", evaluator) is not null));
    }

    private ModuleValue? At(string path, string name, Evaluator evaluator)
    {
        if ((_language.ModuleAt(ProjectPath.Join(path, "__init__.py"), evaluator)
            ?? _language.ModuleAt(path + ".py", evaluator)) is { } scope)
        {
            return new ModuleValue(scope, path, "");
        }

        evaluator.Needs.Add(Keys.Presence(path));
        return path == "" || _folders.Contains(path) ? new ModuleValue(null, path, name) : null;
    }
}
