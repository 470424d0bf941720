namespace LatticeSql;

/// <summary>How a list of records is kept in step with a table.</summary>
/// <param name="Table">The table.</param>
/// <param name="NaturalKey">The column by which a record finds its live row. A record without it is skipped.</param>
public sealed record SeedDefinition(string Table, string NaturalKey)
{
    /// <summary>The full path of the records' file, if a config names one.</summary>
    public string? File { get; init; }

    /// <summary>What is noted in the rows about where they came from.</summary>
    public RecordSource Source { get; init; } = new();

    /// <summary>The fields that hold names of other rows to link to, in place of a column's value.</summary>
    public IReadOnlyDictionary<string, SeedLink> LinkTo { get; init; } = new Dictionary<string, SeedLink>();

    /// <summary>
    /// Whether the rows with this source's <c>source_file</c> that no record has any more are soft-deleted. With no
    /// records, none is.
    /// </summary>
    public bool SoftDeleteMissing { get; init; }

    /// <summary>Whether a name that cannot be resolved undoes the whole seed, and is not only reported.</summary>
    public bool FailOnUnresolvedLink { get; init; }
}

/// <summary>How the names in one field become rows of a junction table. Links that are there already stay.</summary>
/// <param name="Junction">The junction table.</param>
/// <param name="ForeignKey">Its column for the named row's key.</param>
/// <param name="ResolveBy">The column in which a name is looked up.</param>
public sealed record SeedLink(string Junction, string ForeignKey, string ResolveBy)
{
    /// <summary>The table in which a name is looked up; by default the one that is called like the field.</summary>
    public string? ResolveTable { get; init; }

    /// <summary>The junction's column for the record's key; by default its table's name and <c>_id</c>.</summary>
    public string? LocalKey { get; init; }

    /// <summary>More values for each new link, as an object or a dictionary.</summary>
    public object? Extras { get; init; }
}

/// <summary>What a seed did.</summary>
public sealed record SeedResult
{
    internal SeedResult(string table) => Table = table;

    /// <summary>The table.</summary>
    public string Table { get; }

    /// <summary>How many records have a row now, changed or not.</summary>
    public int Upserted { get; internal set; }

    /// <summary>How many of their links there are now, new or not.</summary>
    public int Linked { get; internal set; }

    /// <summary>How many rows were soft-deleted.</summary>
    public int SoftDeleted { get; internal set; }

    /// <summary>How many records had no natural key.</summary>
    public int Skipped { get; internal set; }

    /// <summary>The names that no live row has.</summary>
    public IReadOnlyList<UnresolvedLink> UnresolvedLinks { get; internal set; } = [];

    /// <summary>What had to be guessed in reading the records, if they came from a file.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>A name that a seed could not link to.</summary>
/// <param name="Record">The natural key of the record that has it.</param>
/// <param name="Field">Its field.</param>
/// <param name="Name">The name.</param>
public sealed record UnresolvedLink(string Record, string Field, string Name);
