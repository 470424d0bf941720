namespace LatticeSql.CodeGraph.Project;

/// <summary>What is known of a language without loading its parser.</summary>
internal sealed class LanguageKind(string name, string[] extensions, string[] frameworks, string[] testPatterns)
{
    /// <summary>Where a restore has listed the packages of the C# project in a folder.</summary>
    public const string Restored = "obj/project.assets.json";

    public static LanguageKind Python { get; } = new(
        "python", [".py"], ["fastapi", "flask", "django", "celery"], ["tests/", "test_*.py", "*_test.py", "tests.py"]);

    public static LanguageKind TypeScript { get; } = new(
        "typescript",
        [".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs"],
        ["express", "nestjs", "nextjs"],
        ["__tests__/", "test/", "tests/", "*.test.*", "*.spec.*"]);

    public static LanguageKind CSharp { get; } =
        new("csharp", [".cs"], ["aspnetcore"], ["tests/", "*Tests/", "*Tests.cs"]);

    public static LanguageKind[] All { get; } = [Python, TypeScript, CSharp];

    public string Name => name;

    public string[] Frameworks => frameworks;

    public string[] TestPatterns => testPatterns;

    private string[] Extensions => extensions;

    public static LanguageKind? Of(string path)
    {
        var extension = Path.GetExtension(path).ToLowerInvariant();
        return Array.Find(All, language => language.Extensions.Contains(extension));
    }

    /// <summary>Whether a file says how names are found: a change to one can alter any call.</summary>
    public static bool IsSupport(string name) => name is "package.json" or "jsconfig.json" or "Directory.Build.props"
        || name.EndsWith(".csproj", StringComparison.Ordinal)
        || (name.StartsWith("tsconfig", StringComparison.Ordinal) && name.EndsWith(".json", StringComparison.Ordinal));
}
