using System.Xml;
using System.Xml.Linq;
using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Project;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace LatticeSql.CodeGraph.CSharp;

/// <summary>
/// A compilation for each project file, and one for the files outside any. Project files are read as XML and never
/// evaluated.
/// </summary>
internal sealed class Compilations
{
    private const string Loose = "";
    private const string Usings = "System System.Collections.Generic System.IO System.Linq System.Net.Http " +
        "System.Threading System.Threading.Tasks";

    private const string WebUsings = "System.Net.Http.Json Microsoft.AspNetCore.Builder Microsoft.AspNetCore.Hosting " +
        "Microsoft.AspNetCore.Http Microsoft.AspNetCore.Routing Microsoft.Extensions.Configuration " +
        "Microsoft.Extensions.DependencyInjection Microsoft.Extensions.Hosting Microsoft.Extensions.Logging";

    private readonly Dictionary<string, XElement> _xml = [];
    private readonly Dictionary<string, CSharpCompilation?> _made = [];
    private readonly List<string> _projects;
    private readonly Assemblies _assemblies;
    private readonly ILookup<string, string> _files;
    private readonly Func<string, SyntaxTree?> _treeOf;
    private readonly Func<string, string, SyntaxTree> _parse;

    public Compilations(
        Surroundings surroundings, Func<string, SyntaxTree?> treeOf, Func<string, string, SyntaxTree> parse)
    {
        (_treeOf, _parse, _assemblies) = (treeOf, parse, new Assemblies(surroundings));
        foreach (var file in surroundings.Survey.Support.Where(
            file => !file.Path.EndsWith(".json", StringComparison.Ordinal)))
        {
            try
            {
                using var reader = XmlReader.Create(new StringReader(surroundings.Read(file)));
                _xml[file.Path] = XElement.Load(reader);
            }
            catch (XmlException error)
            {
                surroundings.Warn(
                    $"{file.Path}:{error.LineNumber}: It is not valid XML, so calls may be unresolved. Correct it.");
            }
        }

        _projects = [.. _xml.Keys.Where(path => path.EndsWith(".csproj", StringComparison.Ordinal)).OrderByDescending(
            path => ProjectPath.Parent(path).Length)];
        _files = surroundings.Survey.Sources.Keys.Where(path => LanguageKind.Of(path) == LanguageKind.CSharp)
            .Order(StringComparer.Ordinal).ToLookup(ProjectOf);
    }

    public CSharpCompilation Of(string file)
    {
        lock (_made)
        {
            return Make(ProjectOf(file))!;
        }
    }

    private string AssemblyName(string project) => $"Project{_projects.IndexOf(project) + 1}";

    private string ProjectOf(string file) =>
        _projects.Find(project => ProjectPath.IsUnder(file, ProjectPath.Parent(project))) ?? Loose;

    private IEnumerable<string> Included(string project, string item) =>
        project == Loose ? [] : _xml[project].Descendants()
        .Where(element => element.Name.LocalName == item)
        .SelectMany(element => ((string?)element.Attribute("Include") ?? "").Split(';'))
        .Select(path => ProjectPath.Join(ProjectPath.Parent(project), path));

    /// <summary>The projects that one refers to, however indirectly.</summary>
    private List<string> Reached(string project)
    {
        List<string> reached = [project];
        for (var i = 0; i < reached.Count; i++)
        {
            var patterns = new PathPatterns(Included(reached[i], "ProjectReference").Select(path => "/" + path));
            reached.AddRange([.. _projects.Where(other => project == Loose || patterns.Matches(other, isFolder: false))
                .Except(reached)]);
        }

        return reached[1..];
    }

    private CSharpCompilation? Make(string project)
    {
        if (_made.TryGetValue(project, out var made))
        {
            return made;
        }

        // Projects that refer to each other in a circle do not, whichever is asked for first.
        var references = Reached(project).Where(other => !Reached(other).Contains(project))
            .Select(other => Make(other)!.ToMetadataReference());
        var linked = new PathPatterns(Included(project, "Compile").Select(path => "/" + path));
        var files = _files[project].Union(
            _files.SelectMany(group => group).Where(path => linked.Matches(path, isFolder: false)));
        return _made[project] = CSharpCompilation.Create(
            AssemblyName(project),
            [.. files.Select(_treeOf).OfType<SyntaxTree>(), _parse("", Preamble(project))],
            [.. _assemblies.For(project), .. references],
            new CSharpCompilationOptions(
                OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true, concurrentBuild: false));
    }

    /// <summary>The global usings that a build would generate, and leave for the other projects to see all.</summary>
    private string Preamble(string project)
    {
        var elements =
            ProjectPath.Folders(project).Append("").Select(folder => ProjectPath.Join(folder, "Directory.Build.props"))
            .Prepend(project).Where(_xml.ContainsKey).SelectMany(path => _xml[path].Descendants())
            .ToLookup(element => element.Name.LocalName);
        var isImplicit = project == Loose || elements["ImplicitUsings"].FirstOrDefault()?.Value is "enable" or "true";
        var isWeb = project == Loose
            || (string?)_xml[project].Attribute("Sdk") is "Microsoft.NET.Sdk.Web" or "Microsoft.NET.Sdk.Worker";
        var listed =
            from element in elements["Using"]
            where element.Attribute("Include") is not null
            let alias = element.Attribute("Alias") is { } named ? $"{named.Value} = " : ""
            let start = (string?)element.Attribute("Static") == "true" ? "static " : alias
            select start + element.Attribute("Include")!.Value;
        var usings = (isImplicit ? (isWeb ? $"{Usings} {WebUsings}" : Usings).Split(' ') : []).Concat(listed);
        return string.Concat(usings.Select(name => $"global using {name};\n").Concat(_projects.Append(Loose).Select(
            other => $"[assembly: System.Runtime.CompilerServices.InternalsVisibleTo(\"{AssemblyName(other)}\")]\n")));
    }
}
