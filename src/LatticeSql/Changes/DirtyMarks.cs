using LatticeSql.Schema;

namespace LatticeSql.Changes;

/// <summary>What the application has marked as changed, for causes that the database cannot see.</summary>
internal sealed class DirtyMarks
{
    private const string Everything = "";

    private readonly Dictionary<string, long> _markedAt = new(SqlName.Comparer);
    private long _count;

    public event Action? Marked;

    /// <summary>How many marks there have been.</summary>
    public long Count => Interlocked.Read(ref _count);

    public void Mark(string? table)
    {
        lock (_markedAt)
        {
            _markedAt[table ?? Everything] = Interlocked.Increment(ref _count);
        }

        Marked?.Invoke();
    }

    /// <summary>The tables marked since there were so many marks, or null if everything was.</summary>
    public List<string>? Since(long count)
    {
        List<string> tables = [];
        lock (_markedAt)
        {
            foreach (var table in _markedAt.Keys)
            {
                if (_markedAt[table] > count)
                {
                    tables.Add(table);
                }
            }
        }

        return tables.Contains(Everything) ? null : tables;
    }
}
