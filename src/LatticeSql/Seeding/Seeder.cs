using System.Collections;
using System.Text.Json;
using LatticeSql.Schema;
using LatticeSql.Storage;
using LatticeSql.Writes;

namespace LatticeSql.Seeding;

/// <summary>Runs one seed. Call it in a transaction.</summary>
internal sealed class Seeder(Store store, SeedDefinition seed, CancellationToken cancellationToken)
{
    private readonly SeedResult _result = new(seed.Table);
    private readonly List<UnresolvedLink> _unresolved = [];
    private readonly HashSet<string> _names = [];
    private readonly RowShape _linkFields = new([.. seed.LinkTo.Keys]);
    private readonly Dictionary<(string Field, string Name), Row?> _resolved = [];

    public async Task<SeedResult> RunAsync(IEnumerable<object> records)
    {
        var table = await store.Catalog.ReloadAsync(seed.Table, cancellationToken);
        var natural = table.Column(seed.NaturalKey).Name;
        var knowsItsRows = seed.Source.File is not null && table.Has("source_file") && table.DeletedAt is not null;
        if (seed.SoftDeleteMissing && !knowsItsRows)
        {
            throw new LatticeException(
                $"softDeleteMissing must know which rows of '{table.Name}' came from this source. Give the table the " +
                "columns source_file and deleted_at, and the seed a source file.");
        }

        List<(object Name, Row Key, Row Record)> stored = [];
        foreach (var (position, record) in records.Select(Row.From).Index())
        {
            if (record.Shape.IndexOfMember(natural) is not (>= 0 and var at) || record.Cells[at] is null or "")
            {
                _result.Skipped++;
            }
            else if (await AtAsync(position, () => UpsertAsync(table, natural, record.Cells[at]!, record)) is { } key)
            {
                stored.Add((record.Cells[at]!, key, record));
            }
        }

        if (seed.SoftDeleteMissing)
        {
            _result.SoftDeleted = await store.Compound.SoftDeleteMissingAsync(
                table.Name, natural, seed.Source.File!, stored.Select(row => row.Name), cancellationToken);
        }

        // Last, so that a record can name a later one, and cannot name one that has just gone.
        foreach (var (name, key, record) in stored)
        {
            await LinkAsync(table.IsSecret(natural) ? "(hidden)" : ValueText.Of(name), table, key, record);
        }

        (_result.Upserted, _result.UnresolvedLinks) = (stored.Count, _unresolved);
        return seed.FailOnUnresolvedLink && _unresolved is [var first, ..]
            ? throw new LatticeException(
                $"Nothing was seeded: '{first.Record}' has '{first.Name}' in {first.Field}, and no row has that " +
                $"name ({_unresolved.Count} such in all). Correct it, or add the row.")
            : _result;
    }

    /// <summary>A list, a list as JSON, or one name.</summary>
    private static IEnumerable<object?> NamesIn(object? given)
    {
        if (given is string text && text is ['[', .., ']'])
        {
            try
            {
                return [.. JsonElement.Parse(text).EnumerateArray().Select(RowJson.ValueOf)];
            }
            catch (JsonException)
            {
                return [text];
            }
        }

        return given is IEnumerable list and not (string or byte[]) ? list.Cast<object?>() : [given];
    }

    private async Task<Row?> AtAsync(int position, Func<Task<Row?>> step)
    {
        try
        {
            return await step();
        }
        catch (LatticeException error) when (!DatabaseException.IsOutage(error))
        {
            var source = seed.Source.File ?? $"The seed of '{seed.Table}'";
            throw new LatticeException($"{source}, record {position + 1}: {error.Message} Nothing was seeded.", error);
        }
    }

    private async Task<Row?> UpsertAsync(TableModel table, string natural, object name, Row record)
    {
        if (!_names.Add(ValueText.Of(name)))
        {
            throw new LatticeException($"An earlier record has the same '{natural}'. Remove one.");
        }

        // A record that is as it was keeps its updated_at, and wakes no watcher.
        var values = record.Without((field, _) => _linkFields.IndexOfMember(field) >= 0);
        var draft = await store.Writer.DraftAsync(table.Name, values, cancellationToken);
        var source = Row.Empty.With("source_file", seed.Source.File).With("source_hash", seed.Source.Hash)
            .Without((column, value) => value is null || !table.Has(column));
        var existing = await store.Compound.FindAsync(table.Name, natural, name, onlyLive: true, cancellationToken);
        existing ??= await ReviveAsync(draft);
        var compared = draft.Values.Without((column, _) => table.IsKey(column));
        return existing is not null && existing.Holds(compared) && existing.Holds(source)
            ? table.KeyOf(existing)
            : await store.Compound.UpsertByNaturalKeyAsync(
                table.Name, natural, name, values, seed.Source, cancellationToken);
    }

    /// <summary>A record that gives its own key gets that row, though it has been renamed or soft-deleted.</summary>
    private async Task<Row?> ReviveAsync(Draft draft)
    {
        var (table, key) = (draft.Table, draft.Table.KeyOf(draft.Values));
        if (key.Count == 0 || key.Cells.Contains(null))
        {
            return null;
        }

        var values = table.DeletedAt is { } deletedAt && !draft.Values.ContainsKey(deletedAt)
            ? draft.Values.With(deletedAt, null)
            : draft.Values;
        var revival = await store.Writer.DraftAsync(table.Name, values, cancellationToken);
        await store.Writer.UpdateAsync(revival, key, cancellationToken);
        return await store.Reader.GetAsync(table, key, cancellationToken);
    }

    private async Task LinkAsync(string label, TableModel table, Row key, Row record)
    {
        foreach (var (field, link) in seed.LinkTo)
        {
            var given = record.Shape.IndexOfMember(field) is >= 0 and var at ? record.Cells[at] : null;
            foreach (var name in NamesIn(given).Where(name => name is not (null or "")))
            {
                if (await ResolveAsync(field, link, name) is not { } target)
                {
                    _unresolved.Add(new UnresolvedLink(label, field, ValueText.Of(name)));
                    continue;
                }

                var values = (link.Extras is null ? Row.Empty : Row.From(link.Extras))
                    .With(link.LocalKey ?? table.Name + "_id", table.KeyFrom(key).Cells[0])
                    .With(link.ForeignKey, target.Cells[0]);
                await store.Compound.LinkAsync(link.Junction, values, upsert: false, cancellationToken);
                _result.Linked++;
            }
        }
    }

    /// <returns>The key of the live row that has a name.</returns>
    private async Task<Row?> ResolveAsync(string field, SeedLink link, object? name)
    {
        if (!_resolved.TryGetValue((field, ValueText.Of(name)), out var key))
        {
            var table = await store.Catalog.GetAsync(link.ResolveTable ?? field, cancellationToken);
            var row = await store.Compound.FindAsync(table.Name, link.ResolveBy, name, true, cancellationToken);
            _resolved[(field, ValueText.Of(name))] = key = row is null ? null : table.KeyFrom(row);
        }

        return key;
    }
}
