namespace LatticeSql.Knowledge.Storage;

/// <summary>
/// The stored format. A document's row is the truth, and the graph's three tables are worked out from the rows.
/// </summary>
internal static class Tables
{
    public const string Document = "kb_document";
    public const string Mention = "kb_mention";
    public const string Entity = "kb_entity";
    public const string Relationship = "kb_relationship";
    public const string Alias = "kb_alias";

    private const int Version = 1;

    private static readonly string[] Searched = ["title", "summary", "content", "about"];

    public static Task DefineAsync(Lattice db, KnowledgeOptions options, CancellationToken cancellationToken) =>
        db.DefineAsync(builder => Define(builder.Format("knowledge", Version), options), cancellationToken);

    // Each UNIQUE is there for its index. The content is last, so that SQLite reads a list without it.
    private static LatticeBuilder Define(LatticeBuilder builder, KnowledgeOptions options) => builder
        .ManagedTable(Document, table => WithSearch(table, options).History().Columns(
            "id TEXT PRIMARY KEY, title TEXT NOT NULL, summary TEXT, topic TEXT, topic_key TEXT",
            "created TEXT NOT NULL, updated TEXT NOT NULL, deleted_at TEXT",
            "version INTEGER NOT NULL, change TEXT NOT NULL, source_file TEXT, source_hash TEXT, is_edited INTEGER",
            "entities TEXT NOT NULL, relationships TEXT NOT NULL, properties TEXT, about TEXT, content TEXT NOT NULL",
            "UNIQUE (updated, id), UNIQUE (topic_key, updated, id)"))
        .ManagedTable(Mention, table => table.Columns(
            "entity TEXT NOT NULL, document TEXT NOT NULL, name TEXT NOT NULL, type TEXT, description TEXT",
            "created TEXT NOT NULL, updated TEXT NOT NULL",
            "PRIMARY KEY (document, entity), UNIQUE (entity, updated, document)"))
        .ManagedTable(Entity, table => table.Columns(
            "entity TEXT PRIMARY KEY, name TEXT NOT NULL, type TEXT, description TEXT, documents INTEGER NOT NULL"))
        .ManagedTable(Relationship, table => table.Columns(
            "document TEXT NOT NULL, source TEXT NOT NULL, relation TEXT NOT NULL, target TEXT NOT NULL",
            "PRIMARY KEY (document, source, relation, target)",
            "UNIQUE (source, target, relation, document), UNIQUE (target, source, relation, document)"))
        .ManagedTable(
            Alias, table => table.Columns("alias TEXT PRIMARY KEY, name TEXT NOT NULL, entity TEXT NOT NULL"));

    private static TableBuilder WithSearch(TableBuilder table, KnowledgeOptions options) => options switch
    {
        { KeywordsOnly: false, Embeddings: { } service } => table.Keywords(Searched).Embeddings(Searched, service),
        { KeywordsOnly: false, Embedder: { } model } => table.Keywords(Searched).Embeddings(Searched, model),
        _ => table.Keywords(Searched),
    };
}
