namespace LatticeSql.Tests.Support;

/// <summary>Finds files of the checkout, and the optional reference material beside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string PathOf(string relativePath) => Path.Combine(Root, relativePath);

    /// <summary>A path under <c>../shared</c>. Skips the calling test when it is not there.</summary>
    public static string Shared(string relativePath)
    {
        var path = Path.GetFullPath(Path.Combine(Root, "..", "shared", relativePath));
        Assert.SkipUnless(Path.Exists(path), $"Needs ../shared/{relativePath}, which is not beside this checkout.");
        return path;
    }

    /// <summary>Holds a file to what generates it. With LATTICE_WRITE_DOCS set, the file is written instead.</summary>
    public static void AssertGenerated(string relativePath, string expected)
    {
        if (Environment.GetEnvironmentVariable("LATTICE_WRITE_DOCS") is not null)
        {
            File.WriteAllText(PathOf(relativePath), expected);
        }

        Assert.True(
            File.ReadAllText(PathOf(relativePath)) == expected,
            $"{relativePath} is out of date. Run this test with LATTICE_WRITE_DOCS=1.");
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Lattice.slnx")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
