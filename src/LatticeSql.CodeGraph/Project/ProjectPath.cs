namespace LatticeSql.CodeGraph.Project;

/// <summary>Paths from the project's folder, with forward slashes. The folder itself is the empty path.</summary>
internal static class ProjectPath
{
    public static string Parent(string path) => path[..Math.Max(0, path.LastIndexOf('/'))];

    public static string Name(string path) => path[(path.LastIndexOf('/') + 1)..];

    /// <summary>The folders above a path, nearest first, without the project's own.</summary>
    public static IEnumerable<string> Folders(string path)
    {
        while ((path = Parent(path)) != "")
        {
            yield return path;
        }
    }

    public static bool IsUnder(string path, string folder) =>
        folder == "" || path.StartsWith(folder + "/", StringComparison.Ordinal);

    /// <summary>Follows a relative path from a folder. One that leaves the project starts with two dots.</summary>
    public static string Join(string folder, string relative)
    {
        List<string> names = [];
        foreach (var name in $"{folder}/{relative}".Split('/', '\\').Where(name => name is not ("" or ".")))
        {
            if (name == ".." && names is [.., not ".."])
            {
                names.RemoveAt(names.Count - 1);
            }
            else
            {
                names.Add(name);
            }
        }

        return string.Join('/', names);
    }
}
