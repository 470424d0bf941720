using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Scaffolding.Reading;

/// <summary>Surveys a database: its schema, and the first rows of each table.</summary>
internal sealed class DatabaseSurveyor(SchemaReader schema, Session session, CancellationToken cancellationToken)
{
    private const int SampledRows = 200;
    private const int SampledBytes = 16 * 1024 * 1024;

    private readonly OrderedDictionary<string, SurveyedTable> _tables = new(SqlName.Comparer);
    private readonly List<string> _notes = [];

    /// <summary>A URL, or the full path of a database file that exists.</summary>
    public static string Locate(string from)
    {
        if (Databases.IsPostgres(from))
        {
            return from;
        }
        // The text is not repeated, as it may hold a password.
        if (string.IsNullOrWhiteSpace(from) || from.Contains('\0') || from.Contains("://", StringComparison.Ordinal)
            || from.Contains("password=", StringComparison.OrdinalIgnoreCase))
        {
            throw new LatticeException("The source must be the path of a SQLite file, or a postgres:// URL.");
        }

        var path = Path.GetFullPath(from);
        return File.Exists(path) ? path : throw new LatticeException(Directory.Exists(path)
            ? $"{path} is a folder. Give the path of a SQLite file."
            : $"There is no database at {path}. Check the path, or leave out --from to get a starter config.");
    }

    public static Task<Survey> SurveyAsync(string database, CancellationToken cancellationToken) =>
        ReadOnlyStore.UseAsync(
            new Definitions { Database = database },
            async store =>
            {
                using var lease = await store.Transactions.RentAsync(forWriting: false, cancellationToken);
                var survey = await new DatabaseSurveyor(store.Database.Schema, lease.Session, cancellationToken)
                    .RunAsync();
                return survey with { Url = store.Database.ConfigUrl };
            },
            cancellationToken);

    private async Task<Survey> RunAsync()
    {
        foreach (var name in await schema.TablesAsync(session, cancellationToken))
        {
            if (await AddAsync(name) is { } obstacle)
            {
                _notes.Add($"Skipped '{name}': {obstacle}");
            }
        }

        List<SurveyedTable> tables = [.. _tables.Values];
        var ordinary = tables.FindAll(table => table.Info.Kind == TableKind.Table);
        List<Link> links = [];
        foreach (var table in ordinary)
        {
            var keys = await schema.ForeignKeysAsync(session, table.Name, cancellationToken);
            links.AddRange(keys.Select(key => Resolve(table, key)).OfType<Link>().DistinctBy(link => link.ToString()));
        }

        if (links.Count == 0)
        {
            links = await new LinkGuesser(ordinary, session, cancellationToken).GuessAsync(_notes);
        }

        return new Survey(tables, links, _notes);
    }

    /// <returns>Why the table cannot be used, or null.</returns>
    private async Task<string?> AddAsync(string name)
    {
        if (string.IsNullOrWhiteSpace(name) || _tables.ContainsKey(name))
        {
            return "a config cannot name it, as its name is blank or differs from another only in case.";
        }

        try
        {
            if (await schema.DescribeAsync(session, name, cancellationToken) is not { } info)
            {
                return "it is gone.";
            }

            var nameable = info.Columns.Where(column => !string.IsNullOrWhiteSpace(column.Name))
                .DistinctBy(column => column.Name, SqlName.Comparer);
            var table = new SurveyedTable(info, [.. nameable.Select(column => new SurveyedColumn(column))]);
            await SampleAsync(table);
            if (info.Kind == TableKind.Table)
            {
                await MeasureAsync(table);
            }

            _tables.Add(name, table);
            return null;
        }
        catch (DatabaseException error) when (error.IsCausedByStatement)
        {
            return $"it cannot be read. {error.Message}";
        }
    }

    private async Task SampleAsync(SurveyedTable table)
    {
        var all = new Command($"SELECT * FROM {table.Info.Quoted}");
        using var cursor = await session.OpenAsync(all, cancellationToken);
        var size = 0L;
        for (var rows = 0; rows < SampledRows && size < SampledBytes; rows++)
        {
            if (await cursor.ReadAsync(1, cancellationToken) is not [var row])
            {
                break;
            }

            size += table.Columns.Sum(column => (long)column.Observe(row.Find(column.Name)));
        }
    }

    private async Task MeasureAsync(SurveyedTable table)
    {
        var live = table.DeletedAt is { } deletedAt ? $" WHERE {SqlName.Quote(deletedAt.Name)} IS NULL" : "";
        var count = new Command($"SELECT count(*) FROM {table.Info.Quoted}{live}");
        table.LiveRows = (long)(await session.ScalarAsync(count, cancellationToken))!;
        table.UniqueSets =
        [
            .. from index in await schema.IndexesAsync(session, table.Name, cancellationToken)
               where index.IsUnique
               select table.FindAll(index.Terms.Select(term => term.Column)),
        ];
    }

    private Link? Resolve(SurveyedTable child, ForeignKeyInfo key)
    {
        var parent = _tables.GetValueOrDefault(key.Table);
        var columns = child.FindAll(key.Columns);
        var references = key.References.Count == 0 ? parent?.Key : parent?.FindAll(key.References);
        if (parent is not null && columns.Count > 0 && references?.Count == columns.Count)
        {
            return new Link(child, columns, parent, references);
        }

        _notes.Add(
            $"Skipped the foreign key {child.Name}({string.Join(", ", key.Columns)}): " + (parent is null
                ? $"the table '{key.Table}' is missing or cannot be read."
                : $"'{parent.Name}' has no columns that match it."));
        return null;
    }
}
