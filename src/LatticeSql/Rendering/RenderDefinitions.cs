using LatticeSql.Schema;

namespace LatticeSql.Rendering;

/// <summary>One file that lists a whole table: the table's own file, or a context's index.</summary>
/// <param name="OutputFile">The path under the output folder.</param>
/// <param name="Template">How the rows become text.</param>
internal sealed record ListingDefinition(string OutputFile, Template Template)
{
    public Func<IReadOnlyList<Row>, IEnumerable<Row>>? Filter { get; init; }

    /// <summary>Null unless it is a table's own file.</summary>
    public Selection? Selection { get; init; }

    /// <summary>Shows no more rows than this, and says how many there are.</summary>
    public int? MaxRows { get; init; }

    public bool Decrypt { get; init; }

    public Origin Origin { get; init; } = Origin.Code;
}

/// <summary>What a table's own file does with its rows besides showing them.</summary>
internal sealed record Selection
{
    /// <summary>Keeps the rows that bear on a task.</summary>
    public Func<Row, string, bool>? Relevance { get; init; }

    public IReadOnlyList<Func<IReadOnlyList<Row>, IEnumerable<Row>>> Enrich { get; init; } = [];

    public int? TokenBudget { get; init; }

    /// <summary>The column whose highest values stay within the budget.</summary>
    public string? PriorityColumn { get; init; }

    /// <summary>Puts the rows that stay within the budget first.</summary>
    public Comparison<Row>? Priority { get; init; }
}

/// <summary>A folder for each row of a table.</summary>
internal sealed record ContextDefinition(string Table)
{
    /// <summary>The folder's name; null for the row's key.</summary>
    public RowText? Slug { get; init; }

    /// <summary>Whether the slug is lower-cased and hyphenated. Letters of every script are kept.</summary>
    public bool Slugify { get; init; }

    /// <summary>Null for the table's name.</summary>
    public string? DirectoryRoot { get; init; }

    /// <summary>The folder's whole path under the output folder, in place of root and slug.</summary>
    public Func<Row, string>? Directory { get; init; }

    public ListingDefinition? Index { get; init; }

    public IReadOnlyList<FileDefinition> Files { get; init; } = [];

    public CombinedDefinition? Combined { get; init; }

    public IReadOnlyList<string> ProtectedFiles { get; init; } = [];

    public Query SourceDefaults { get; init; } = Query.All;

    /// <summary>Whether this table's rows are kept out of other contexts, and out of each other's folders.</summary>
    public bool Protected { get; init; }

    public EncryptedColumns? Encrypted { get; init; }

    public string? AttachFileColumn { get; init; }

    public Origin Origin { get; init; } = Origin.Code;
}

/// <summary>One file in each folder of a context.</summary>
internal sealed record FileDefinition(string Name, Source Source, Template Template)
{
    public bool OmitIfEmpty { get; init; }

    public bool StaysOutOfPacks { get; init; }

    /// <summary>The columns whose edits in the file are stored.</summary>
    public IReadOnlyList<string> Editable { get; init; } = [];

    /// <summary>Reads updates from the edited file's text and the entity's row.</summary>
    public Func<string, Row, IEnumerable<RowUpdate>>? ReverseSync { get; init; }

    public bool IsReadBack => Editable.Count > 0 || ReverseSync is not null;

    /// <summary>The most UTF-16 code units before the text is cut.</summary>
    public int? Budget { get; init; }

    /// <summary>Shows no more rows than this, and says how many there are.</summary>
    public int? MaxRows { get; init; }

    public bool Decrypt { get; init; }

    public Origin Origin { get; init; } = Origin.Code;
}

/// <summary>The file that joins a folder's other files.</summary>
internal sealed record CombinedDefinition(string OutputFile, IReadOnlyList<string> Exclude);

/// <summary>One file per anchor row, rendered from whole tables.</summary>
internal sealed record MultiDefinition(
    string Name,
    Func<Lattice, CancellationToken, Task<IReadOnlyList<Row>>> Keys,
    Func<Row, string> OutputFile,
    IReadOnlyList<string> Tables,
    Func<Row, IReadOnlyDictionary<string, IReadOnlyList<Row>>, string> Render);
