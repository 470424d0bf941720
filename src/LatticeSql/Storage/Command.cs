namespace LatticeSql.Storage;

/// <summary>
/// SQL with a <c>?</c> for each argument. Arguments are of the kinds that <see cref="SqlValue"/> gives.
/// </summary>
internal sealed record Command(string Text, params object?[] Arguments)
{
    /// <summary>The values of <c>:name</c> parameters, in place of the arguments.</summary>
    public Row? Named { get; init; }

    /// <summary>Whether a user wrote the text, which may then not start or end a transaction.</summary>
    public bool IsRaw { get; init; }

    /// <summary>If set, the statement may only read, and the columns that this hides read as null.</summary>
    public ColumnVeil? Veil { get; init; }

    /// <summary>Whether the change log is bypassed, because the whole table is marked as changed already.</summary>
    public bool IsUntracked { get; init; }
}

/// <summary>The hidden columns, by table.</summary>
internal sealed class ColumnVeil(ILookup<string, string> hidden)
{
    public IEnumerable<string> Tables => hidden.Select(table => table.Key);

    public bool Hides(string table, string column) => hidden[table].Contains(column, Schema.SqlName.Comparer);
}
