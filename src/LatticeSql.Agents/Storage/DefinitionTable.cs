namespace LatticeSql.Agents.Storage;

/// <summary>
/// A table of agents, workflows or schedules: definitions by slug, which the config or code has put there.
/// </summary>
internal sealed class DefinitionTable<T>(RuntimeStore store, string table, string kind)
{
    private const string Json = "definition_json";

    public Table<Row> Rows => store.Db.Table(table);

    public static T Read(Row row) => Stored.FromJson<T>(row.Text(Json));

    public Task<IReadOnlyList<Row>> ListAsync(CancellationToken cancellationToken) =>
        Rows.QueryAsync(Query.All.Live().OrderBy("slug"), cancellationToken);

    public async Task<Row?> FindAsync(string slug, CancellationToken cancellationToken) =>
        !slug.Contains('\0') && await Rows.GetAsync(slug, cancellationToken) is { } row && row["deleted_at"] is null
            ? row
            : null;

    public async Task<Row> GetAsync(string slug, CancellationToken cancellationToken) =>
        await FindAsync(slug, cancellationToken) ?? throw new LatticeException(
            $"There is no {kind} '{Stored.Brief(slug)}'. " +
            Spelling.Suggest(slug, (await ListAsync(cancellationToken)).Select(row => row.Text("slug"))));

    /// <summary>Stores a definition with the columns that follow from it, or brings a removed one back.</summary>
    public async Task PutAsync(
        string slug, T definition, Row columns, bool isConfigured, CancellationToken cancellationToken)
    {
        var row = columns.With("slug", slug).With(Json, Stored.Json(definition)).With("is_configured", isConfigured)
            .With("updated_at", store.Now).With("deleted_at", null);
        if (!await Rows.UpdateAsync(slug, row, cancellationToken))
        {
            await Rows.InsertAsync(row.With("created_at", store.Now), cancellationToken);
        }
    }

    public async Task SetAsync(string slug, string column, object? value, CancellationToken cancellationToken)
    {
        await GetAsync(slug, cancellationToken);
        await Rows.UpdateAsync(slug, Row.From(new { updated_at = store.Now }).With(column, value), cancellationToken);
    }

    /// <summary>The definitions that a config has put there, as they are stored.</summary>
    public async Task<Dictionary<string, string>> ConfiguredAsync(CancellationToken cancellationToken) =>
        (await ListAsync(cancellationToken)).Where(row => row.Get<bool>("is_configured"))
            .ToDictionary(row => row.Text("slug"), row => row.Text(Json));
}
