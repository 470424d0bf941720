using System.Collections.Concurrent;
using LatticeSql.CodeGraph.CSharp;
using LatticeSql.CodeGraph.Parsing;
using LatticeSql.CodeGraph.Project;
using LatticeSql.CodeGraph.Python;
using LatticeSql.CodeGraph.TypeScript;

namespace LatticeSql.CodeGraph.Indexing;

/// <summary>The languages of one indexing. Each is loaded when its first file comes.</summary>
internal sealed class Languages(Surroundings surroundings) : IDisposable
{
    /// <summary>Written code has far shorter lines on average.</summary>
    private const int MinifiedLine = 1000;

    private const int SmallFile = 10_000;

    private readonly Parsers _parsers = new();
    private readonly ConcurrentDictionary<LanguageKind, Lazy<ILanguage>> _loaded = new();

    public ILanguage Of(string path) => _loaded.GetOrAdd(LanguageKind.Of(path)!, kind => new(() => Load(kind))).Value;

    public (FileFacts Facts, List<Tag> Tags) Extract(string path, byte[] bytes)
    {
        var (source, facts) = (SourceFile.Decode(path, bytes), new FileFacts());
        var isMinified =
            LanguageKind.Of(path) == LanguageKind.TypeScript && (path.Contains(".min.", StringComparison.Ordinal)
            || (source.Text.Length > SmallFile && source.Text.Length / source.LineCount > MinifiedLine));
        if (isMinified || source.Text.Contains('\0'))
        {
            facts.Warnings.Add($"{path}: It is {(isMinified ? "minified" : "not text")}, and is left out. Exclude it.");
            return (facts, []);
        }

        if (source.IsGuessed)
        {
            facts.Warnings.Add($"{path}: It is not valid UTF-8, and was read as Windows-1252. Save it as UTF-8.");
        }

        Of(path).Extract(source, facts);
        return (facts, new TagReader(source, facts).Read());
    }

    public void Dispose() => _parsers.Dispose();

    private ILanguage Load(LanguageKind kind) =>
        kind == LanguageKind.Python ? new PythonLanguage(surroundings, _parsers)
        : kind == LanguageKind.TypeScript ? new TypeScriptLanguage(surroundings, _parsers)
        : new CSharpLanguage(surroundings);
}
