using LatticeSql.Rendering;
using LatticeSql.Schema;
using LatticeSql.Writes;

namespace LatticeSql;

/// <summary>Everything that YAML and C# say about one database. Both build this, and nothing else.</summary>
internal sealed record Definitions
{
    public const string InMemory = ":memory:";

    /// <summary>The database file's full path, <see cref="InMemory"/>, or a URL, which may hold a password.</summary>
    public required string Database { get; init; }

    /// <summary>If set, it opens the database, and <see cref="Database"/> only tells that from others.</summary>
    public Func<LatticeOptions, Storage.Database>? OpenDatabase { get; init; }

    public LatticeOptions Options { get; init; } = new();

    public IReadOnlyList<TableDefinition> Tables { get; init; } = [];

    public IReadOnlyList<Migration> Migrations { get; init; } = [];

    public IReadOnlyList<PackageFormat> Formats { get; init; } = [];

    public IReadOnlyList<ContextDefinition> Contexts { get; init; } = [];

    public IReadOnlyList<MultiDefinition> Multis { get; init; } = [];

    public IReadOnlyList<WriteHook> Hooks { get; init; } = [];

    public IReadOnlyList<WritebackDefinition> Writebacks { get; init; } = [];

    public Views.McpDefinition Mcp { get; init; } = new();

    public IReadOnlyList<SeedDefinition> Seeds { get; init; } = [];

    public IReadOnlyDictionary<string, ReportDefinition> Reports { get; init; } =
        new Dictionary<string, ReportDefinition>();

    /// <summary>The whole config, if there is one.</summary>
    public Setting? Config { get; init; }

    /// <summary>The config file and the template files that it names, the config first.</summary>
    public IReadOnlyList<LatticeSql.Config.SourceFile> SourceFiles { get; init; } = [];

    /// <summary>Things in the config that are accepted but deserve a word, each with its file and line.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>
    /// A hash that differs whenever the files rendered from the same rows could, and reveals no secret. Null once code
    /// has a say, since a callback cannot be compared with the one that ran last time.
    /// </summary>
    public string? Fingerprint { get; init; }

    /// <summary>Whether any file shows encrypted values in the clear.</summary>
    public bool Decrypts => Tables.Any(table => table.File?.Decrypt == true)
        || Contexts.Any(context => context.Index?.Decrypt == true || context.Files.Any(file => file.Decrypt));
}
