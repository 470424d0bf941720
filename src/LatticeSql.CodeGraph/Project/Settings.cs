namespace LatticeSql.CodeGraph.Project;

/// <summary>What <c>lattice.toml</c> says of one language.</summary>
internal sealed record LanguageSettings(string[] SourceRoots, string[] TestPaths, string[] Frameworks);

/// <summary><c>lattice.toml</c>, with the defaults for what it leaves out.</summary>
internal sealed record Settings
{
    public const string FileName = "lattice.toml";

    /// <summary>The folder of the project.</summary>
    public required string Folder { get; init; }

    public string[] Languages { get; init; } = [.. LanguageKind.All.Select(language => language.Name)];

    public string Root { get; init; } = "";

    public string[] Exclude { get; init; } = ["node_modules", "venv", ".git", "dist", "__pycache__"];

    public int LargestFile { get; init; } = 4 << 20;

    public Dictionary<LanguageKind, LanguageSettings> ByLanguage { get; init; } =
        LanguageKind.All.ToDictionary(
            language => language, language => new LanguageSettings([], [], language.Frameworks));

    public bool IsStrict { get; init; }

    public string[] LintIgnore { get; init; } = [];

    /// <summary>The packages whose callers should have a boundary tag.</summary>
    public string[] BoundaryPackages { get; init; } =
    [
        "stripe", "boto3", "psycopg2", "psycopg", "asyncpg", "requests", "httpx", "sendgrid", "redis", "axios", "pg",
        "ioredis", "@aws-sdk", "Npgsql", "Amazon",
    ];

    /// <summary>All that the graph depends on besides the files.</summary>
    public string Fingerprint => string.Join('\n', ByLanguage.Values
        .SelectMany(language => language.SourceRoots.Concat(language.Frameworks).Append("")).Append($"{LargestFile}"));

    public PathPatterns TestPatterns(LanguageKind language) =>
        new([.. language.TestPatterns, .. ByLanguage[language].TestPaths]);
}
