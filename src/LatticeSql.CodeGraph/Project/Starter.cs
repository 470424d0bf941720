using LatticeSql.CodeGraph.Storage;

namespace LatticeSql.CodeGraph.Project;

/// <summary>The first <c>lattice.toml</c>.</summary>
internal static class Starter
{
    public static List<string> Write(string folder)
    {
        var (settings, path) = (SettingsReader.Read(folder), Path.Join(folder, Settings.FileName));
        var present = new Survey(settings).Sources.Keys.Select(LanguageKind.Of).ToHashSet();
        var languages = Array.FindAll(LanguageKind.All, present.Contains);
        GraphFile.MakeFolder(folder);
        if (!File.Exists(path))
        {
            File.WriteAllText(path, $"""
                # Every key is optional. .gitignore is honoured too.
                [project]
                languages = {List(languages.Select(language => language.Name))}
                root = "."
                exclude = {List(settings.Exclude)}
                {string.Concat(languages.Select(Section))}
                [lint]
                strict = false
                ignore = []

                [lint.boundaries]
                packages = {List(settings.BoundaryPackages)}

                """);
        }

        return [.. languages.Select(language => language.Name)];
    }

    private static string Section(LanguageKind language) =>
        $"\n[{language.Name}]\nsource_roots = []\ntest_paths = []\nframeworks = {List(language.Frameworks)}\n";

    private static string List(IEnumerable<string> words) =>
        $"[{string.Join(", ", words.Select(word => $"\"{word}\""))}]";
}
