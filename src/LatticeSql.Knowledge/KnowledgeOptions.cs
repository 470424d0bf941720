using Microsoft.Extensions.AI;

namespace LatticeSql;

/// <summary>Where a knowledge base is, which models it uses, and what agents may do with it.</summary>
public sealed record KnowledgeOptions
{
    /// <summary>The database that each user has without any setting.</summary>
    public static string UserDatabase => UserFile(Environment.SpecialFolder.LocalApplicationData, "knowledge.db")
        ?? throw new LatticeException("This user has no home folder. Set HOME, or name a database.");

    /// <summary>Where a user may keep the keys of the config's <c>knowledge</c> section for that database.</summary>
    internal static string? UserSettings => UserFile(Environment.SpecialFolder.ApplicationData, "knowledge.yml");

    /// <summary>A SQLite file or a PostgreSQL URL. By default the application's database, or else the user's.</summary>
    public string? Database { get; init; }

    /// <summary>The model for search by meaning; the application's by default. It stays yours to dispose.</summary>
    public IEmbeddingGenerator<string, Embedding<float>>? Embedder { get; init; }

    /// <summary>A service to which text is sent to be embedded, in place of <see cref="Embedder"/>.</summary>
    public ModelEndpoint? Embeddings { get; init; }

    /// <summary>Whether search does without a model even if there is one.</summary>
    public bool KeywordsOnly { get; init; }

    /// <summary>The chat model that the settings name for <see cref="KnowledgeBase.ExtractAsync"/>.</summary>
    public ModelEndpoint? Chat { get; init; }

    /// <summary>What the tools let a model do besides reading. By default it may create and update.</summary>
    public WriteOperations Allow { get; init; } = WriteOperations.Insert | WriteOperations.Update;

    /// <summary>These options with what a <c>knowledge</c> section says.</summary>
    public KnowledgeOptions With(Setting section)
    {
        var embeddings = section.Only("db", "embeddings", "chat", "allow")["embeddings"];
        return this with
        {
            Database = section["db"]?.Database() ?? Database,
            Embeddings = embeddings is { IsMap: true } ? Endpoint(embeddings) : Embeddings,
            KeywordsOnly = embeddings is { IsMap: false } ? !embeddings.Flag() : KeywordsOnly,
            Chat = section["chat"] is { } chat ? Endpoint(chat) : Chat,
            Allow = section["allow"]?.OneOrMore().Aggregate(default(WriteOperations), Add) ?? Allow,
        };
    }

    /// <summary>Never shows the database, whose URL may hold a password.</summary>
    public override string ToString() => $"{nameof(KnowledgeOptions)} {{ Allow = {Allow} }}";

    private static ModelEndpoint Endpoint(Setting section) =>
        section.Only("url", "model", "apiKeyEnv", "timeoutMs").Endpoint();

    private static WriteOperations Add(WriteOperations allowed, Setting word) =>
        allowed | word.OneOf("operation", "create", "update", "delete") switch
        {
            "create" => WriteOperations.Insert,
            "update" => WriteOperations.Update,
            _ => WriteOperations.Delete,
        };

    private static string? UserFile(Environment.SpecialFolder kind, string name) =>
        Environment.GetFolderPath(kind, Environment.SpecialFolderOption.DoNotVerify) is { Length: > 0 } folder
            ? Path.Join(folder, "lattice", name)
            : null;
}
