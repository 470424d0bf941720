namespace LatticeSql.Search.Index;

/// <summary>A passage with the id of its vector, or 0 if it has only words.</summary>
internal readonly record struct StoredPassage(long Id, int Length, long Vector);

/// <summary>Text that is yet to be embedded, and how many batches with it have failed.</summary>
internal sealed record WaitingText(long Id, string Text, long Failures);

/// <summary>One table's vectors. Until one is made, its text waits in its place. No id is used twice.</summary>
internal abstract class VectorTable
{
    /// <summary>Vectors that no row uses are kept up to this many, for rows that come back.</summary>
    protected const int MostSpare = 1000;

    public abstract ValueTask<int> CountWaitingAsync();

    /// <summary>The length of the vectors that there are, or null if there is none.</summary>
    public abstract ValueTask<int?> DimensionsAsync();

    /// <summary>Those that have failed least often first, so that no text can hold back the others for long.</summary>
    public abstract ValueTask<List<WaitingText>> NextWaitingAsync(int count);

    public abstract ValueTask StoreAsync(List<WaitingText> texts, List<float[]> units);

    public abstract ValueTask NoteFailureAsync(List<WaitingText> texts);

    /// <summary>The number of a row that has a vector's text, if one still does.</summary>
    public abstract ValueTask<long?> RowWithAsync(long vector);

    public abstract ValueTask<List<StoredPassage>> PassagesAsync();

    /// <summary>Hands over the bytes of those of some vectors that have been made.</summary>
    public abstract ValueTask ReadAsync(IEnumerable<long> vectors, Action<long, ReadOnlySpan<byte>> take);

    public abstract ValueTask ClearAsync();
}
