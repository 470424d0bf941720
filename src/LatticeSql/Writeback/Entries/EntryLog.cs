using LatticeSql.History;
using LatticeSql.Storage;
using LatticeSql.Writeback.Policy;
using LatticeSql.Writes;

namespace LatticeSql.Writeback.Entries;

/// <summary>Stores entries that are not writes, each as a row whose columns are filled by name.</summary>
internal sealed class EntryLog(Store store, LogTable log)
{
    /// <summary>The headers that go to columns of the same names. Any other could set what no policy allows.</summary>
    private static readonly string[] Headers =
        ["project", "task", "severity", "target_agent", "target_table", "reason", "heading"];

    /// <returns>What was done, for the receipt.</returns>
    public async Task<string> StoreAsync(SessionEntry entry, Agent agent, CancellationToken cancellationToken)
    {
        var table = await store.Catalog.GetAsync(log.Table, cancellationToken);
        var values = Row.Empty;
        foreach (var (name, text) in FieldsOf(entry, agent))
        {
            if (text is not null && table.Has(name))
            {
                values = values.With(table.Column(name).Name, ColumnValues.Convert(table, table.Column(name), text));
            }
        }

        if (log.Own is { } own)
        {
            var owner = agent.Key ?? throw new Refusal("Entries can only be stored from an entity's own folder.");
            values = values.With(table.Column(own).Name, owner);
        }

        store.Historian.Author = new Author(agent.Source, entry.Headers.GetValueOrDefault("reason"));
        var draft = await store.Writer.DraftAsync(table.Name, values, cancellationToken) with { IsStrict = true };
        return await store.Writer.InsertAsync(draft, InsertMode.Plain, cancellationToken) is null
            ? throw new Refusal($"A rule of `{table.Name}` left the entry out.")
            : $"Stored in `{table.Name}`.";
    }

    private static Dictionary<string, string?> FieldsOf(SessionEntry entry, Agent agent)
    {
        var tags = string.Join(',', entry.Tags.Select(tag => RowJson.AppendValue(new(), tag)));
        var fields = new Dictionary<string, string?>
        {
            ["type"] = entry.Type,
            ["timestamp"] = entry.Timestamp,
            ["body"] = entry.Body,
            ["entry_id"] = entry.Id,
            ["source_file"] = agent.Source,
            ["tags"] = tags.Length == 0 ? null : $"[{tags}]",
        };
        Array.ForEach(Headers, name => fields[name] = entry.Headers.GetValueOrDefault(name));
        return fields;
    }
}
