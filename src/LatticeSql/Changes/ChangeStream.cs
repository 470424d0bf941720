using System.Runtime.CompilerServices;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Changes;

/// <summary>
/// One reader of the change log, whose cursor is the schema's stamp, the tables that it follows and a position.
/// </summary>
internal sealed class ChangeStream(Store store, IReadOnlyList<string> tableNames, string? cursor)
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(1);

    private readonly Tracker _tracker = new(store);
    private string? _cursor = cursor;
    private List<TableModel> _tables = [];
    private string? _schema;
    private bool _isTracked;

    /// <summary>How far it has read, past the changes to other tables too.</summary>
    public string? Cursor => _cursor;

    private List<TrackedTable> Trackable =>
        _tables.FindAll(table => table.Info.Kind == TableKind.Table)
            .ConvertAll(table => new TrackedTable(table.Name, table.Key.Names));

    public async IAsyncEnumerable<ChangeBatch> ReadAsync([EnumeratorCancellation] CancellationToken cancellationToken)
    {
        using var bell = new Bell(PollInterval, store.Definitions.Options.Clock);
        store.Database.Stirred += bell.Ring;
        try
        {
            for (long? seen = null; ; await bell.WaitAsync(null, cancellationToken))
            {
                var version = await store.Database.VersionAsync(cancellationToken);
                if (version != seen && await NextAsync(_cursor, cancellationToken) is { } batch)
                {
                    yield return batch;
                }

                seen = version;
            }
        }
        finally
        {
            store.Database.Stirred -= bell.Ring;
        }
    }

    /// <summary>What has changed since a cursor, or null if nothing has. It does not wait.</summary>
    public async Task<ChangeBatch?> NextAsync(string? after, CancellationToken cancellationToken)
    {
        if (tableNames.Count == 0)
        {
            return new ChangeBatch(_cursor = "", isReset: true, []);
        }

        _cursor = after;
        await store.Transactions.ReadAsync(session => LookAtSchemaAsync(session, cancellationToken), cancellationToken);
        if (!_isTracked && _tracker.IsWanted && !store.Definitions.Options.ReadOnly && Trackable.Count > 0)
        {
            await _tracker.TrackAsync(Trackable, cancellationToken);
        }

        return await store.Transactions.ReadAsync(session => ReadAsync(session, cancellationToken), cancellationToken);
    }

    private async Task<string> LookAtSchemaAsync(Session session, CancellationToken cancellationToken)
    {
        var schema = await store.Database.Schema.StampAsync(session, cancellationToken);
        if (schema != _schema)
        {
            _tables = [];
            foreach (var name in tableNames)
            {
                _tables.Add(await store.Catalog.ReloadAsync(name, cancellationToken));
            }

            _isTracked = await _tracker.CoversAsync(session, Trackable, cancellationToken);
            _schema = schema;
        }

        return schema;
    }

    private async Task<ChangeBatch?> ReadAsync(Session session, CancellationToken cancellationToken)
    {
        var log = store.Database.Changes;
        var schema = await LookAtSchemaAsync(session, cancellationToken);
        var names = string.Join('\n', _tables.Select(table => table.Name).Order(StringComparer.Ordinal));
        var prefix = Hash64.Hex(Hash64.Of(names, Hash64.Of(schema))) + ":";
        List<Change> changes =
            [.. _tables.Where(table => table.Info.Kind != TableKind.Table).Select(view => new Change(view.Name, null))];
        HashSet<string> listed = [];
        var isKnown = _isTracked
            && _cursor?.StartsWith(prefix, StringComparison.Ordinal) == true
            && await log.ReadAsync(session, _cursor[prefix.Length..], Take, cancellationToken);
        _cursor = prefix + (_isTracked ? await log.HeadAsync(session, cancellationToken) : "");
        return isKnown && changes.Count == 0
            ? null
            : new ChangeBatch(_cursor, isReset: !isKnown, isKnown ? changes : []);

        void Take(LoggedChange change)
        {
            if (_tables.Find(table => table.Name == change.Table) is not { } table)
            {
                return;
            }

            foreach (var row in new[] { change.Old ?? change.New, change.New ?? change.Old })
            {
                var key = row is null || table.Key.Names.Length == 0 ? null : table.KeyOf(row);
                if (listed.Add($"{table.Name}\0{key}"))
                {
                    changes.Add(new Change(table.Name, key));
                }
            }
        }
    }
}
