using LatticeSql.Postgres.Values;
using LatticeSql.Storage;

namespace LatticeSql.Postgres.Connecting;

/// <summary>A cursor on the server, so that other statements can run between its reads.</summary>
internal sealed class PostgresCursor : RowCursor
{
    private readonly Func<int, CancellationToken, ValueTask<List<Row>>> _fetch;
    private readonly Action? _close;
    private bool _hasEnded;

    /// <summary>Over rows that are there already: a statement that writes cannot be a cursor.</summary>
    public PostgresCursor(List<Row> rows)
    {
        var taken = 0;
        _fetch = (count, _) => new(rows[taken..(taken += Math.Min(count, rows.Count - taken))]);
    }

    public PostgresCursor(Wire wire, Statement query, bool isGuarded, Func<RawResult, ValueTask<List<Row>>> decode)
    {
        var (name, standsAlone, isOpen) = (wire.NewCursorName(), wire.Depth == 0, false);
        if (standsAlone)
        {
            wire.Begin(TransactionKind.Snapshot);
        }

        _fetch = async (count, cancellationToken) =>
        {
            Statement fetch = new(FormattableString.Invariant($"FETCH {count} FROM {name}"), "FETCH", []);
            var declare = query with { Text = $"DECLARE {name} NO SCROLL CURSOR FOR {query.Text}" };
            var result = await wire.RunAsync(isOpen ? [fetch] : [declare, fetch], isGuarded, cancellationToken);
            isOpen = true;
            return await decode(result);
        };
        _close = standsAlone ? wire.Abandon : () => wire.Defer(isOpen ? $"CLOSE {name}" : "");
    }

    public override async ValueTask<List<Row>> ReadAsync(int count, CancellationToken cancellationToken)
    {
        var rows = _hasEnded ? [] : await _fetch(count, cancellationToken);
        _hasEnded = rows.Count < count;
        return rows;
    }

    public override void Dispose() => _close?.Invoke();
}
