namespace LatticeSql;

/// <summary>One change to one row. Hidden columns are left out of it, and encrypted values are masked.</summary>
public sealed class HistoryEntry
{
    internal HistoryEntry(Row stored, string key, Row? before, Row? after)
    {
        (Id, Table, Key) = (stored.Get<long>("id"), stored.Text("tbl"), key);
        (Source, Reason) = (stored.Text("source"), stored.Get<string?>("reason"));
        (Before, After, At) = (before, after, stored.Get<DateTimeOffset>("at"));
        (Operation, UndoneBy) = (Operations.Parse(stored.Text("op"))!.Value, stored.Get<long?>("undone_by"));
    }

    /// <summary>Its number. Later changes have higher ones, and none is given twice.</summary>
    public long Id { get; }

    /// <summary>The table.</summary>
    public string Table { get; }

    /// <summary>The row's key as text; a JSON object for a composite key.</summary>
    public string Key { get; }

    /// <summary>What happened. Setting <c>deleted_at</c> counts as a delete.</summary>
    public WriteOperations Operation { get; }

    /// <summary>
    /// Who: the path of the agent's file under the output folder, <c>application</c>, <c>package</c> or <c>undo</c>.
    /// </summary>
    public string Source { get; }

    /// <summary>Why, if the writer said.</summary>
    public string? Reason { get; }

    /// <summary>The row before, or null if it is new.</summary>
    public Row? Before { get; }

    /// <summary>The row after, or null if it is gone.</summary>
    public Row? After { get; }

    /// <summary>When.</summary>
    public DateTimeOffset At { get; }

    /// <summary>The number of the change that undid this one, if any.</summary>
    public long? UndoneBy { get; }

    /// <summary>The columns whose values differ. For a row that is new or gone, those that have a value.</summary>
    public IEnumerable<string> ChangedColumns => ((After ?? Before)?.Keys ?? []).Where(
        column => !Storage.SqlValue.Same(Before?.Find(column), After?.Find(column)));
}
