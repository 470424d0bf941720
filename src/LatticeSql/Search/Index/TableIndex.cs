using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;
using LatticeSql.Search.Text;

namespace LatticeSql.Search.Index;

/// <summary>A row's number in the index and a place in that row. Ids ascend in reading order.</summary>
internal static class PassageId
{
    public const int MostInARow = 1 << Bits;

    private const int Bits = 20;

    public static long Of(long row, int place) => (row << Bits) + place;

    public static long Row(long id) => id >> Bits;

    public static int Place(long id) => (int)(id & (MostInARow - 1));
}

/// <summary>A passage that has a term, and BM25's weight for how often it does, given its length.</summary>
internal readonly record struct TermHit(long Passage, float Weight);

/// <summary>A row to be indexed, under what <see cref="SearchedTable.KeyOf"/> gives.</summary>
internal sealed record IndexedRow(string Key, SearchText Text)
{
    public long Hash { get; } = BinaryPrimitives.ReadInt64LittleEndian(
        XxHash3.Hash(Encoding.UTF8.GetBytes($"{Text.Keywords}\0{Text.Meaning}")));

    /// <summary>A place for each passage that has words or is embedded, whichever are more.</summary>
    public IEnumerable<Passage> Passages(SearchedTable table)
    {
        var worded = table.Split(Text.Keywords);
        var embedded = table.Model is null ? [] : Text.Meaning == Text.Keywords ? worded : table.Split(Text.Meaning);
        for (var place = 0; place < Math.Max(worded.Count, embedded.Count); place++)
        {
            var text = embedded.ElementAtOrDefault(place);
            yield return new Passage(
                place,
                place < worded.Count ? Words.Of(worded[place]) : null,
                (text ?? worded[place]).Length,
                text,
                text is null ? null : XxHash128.Hash(Encoding.UTF8.GetBytes($"{table.Model!.Identity}\0{text}")));
        }
    }
}

/// <summary>One piece of a row.</summary>
/// <param name="Place">Its number in the row.</param>
/// <param name="Words">Its words, folded and split, or null.</param>
/// <param name="Length">The length of its text.</param>
/// <param name="Text">What is to be embedded, or null.</param>
/// <param name="Hash">Of the model and that text. A vector is kept under it, and so is made only once.</param>
internal readonly record struct Passage(int Place, string? Words, long Length, string? Text, byte[]? Hash);

/// <summary>One table's rows and words in the index, for the length of one transaction.</summary>
internal abstract class TableIndex(Row source)
{
    /// <summary>How far in the change log it has got; null if it has yet to read the table.</summary>
    public string? Cursor { get; } = source["cursor"] as string;

    /// <summary>How many passages have words.</summary>
    public long PassageCount { get; protected set; } = source.Get<long>("passages");

    /// <summary>Random, and different after every change to the table's part.</summary>
    public long Stamp { get; } = source.Get<long>("stamp");

    public abstract VectorTable Vectors { get; }

    protected long Id { get; } = source.Get<long>("id");

    /// <summary>Brings the passages of some rows up to date, and gives the rows' numbers.</summary>
    public abstract ValueTask<List<long>> PutAsync(List<IndexedRow> rows, SearchedTable table);

    public abstract ValueTask RemoveAsync(List<string> keys);

    public abstract ValueTask RemoveAllButAsync(HashSet<long> rows);

    /// <summary>Notes how far it has got. Rows and cursor commit together; apart, a crash would lose changes.</summary>
    public abstract ValueTask SaveAsync(string cursor);

    public abstract ValueTask TouchAsync();

    /// <summary>Each row's number, or 0 if it is not in the index.</summary>
    public abstract ValueTask<List<long>> NumbersOfAsync(List<string> keys);

    public abstract ValueTask<string> KeyOfAsync(long row);

    /// <summary>The passages that have a term, in order.</summary>
    public abstract ValueTask<List<TermHit>> MatchAsync(string term);
}
