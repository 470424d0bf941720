using LatticeSql.History;
using LatticeSql.Schema;
using LatticeSql.Search.Index;
using LatticeSql.Search.Models;
using LatticeSql.Search.Text;
using LatticeSql.Storage;

namespace LatticeSql.Search;

/// <summary>What of one row is searched by its words, and what by its meaning.</summary>
internal readonly record struct SearchText(string Keywords, string Meaning);

/// <summary>A search definition bound to its table. No hidden or encrypted value gets past it.</summary>
internal sealed class SearchedTable
{
    private const string RowIdAlias = "_lattice_row";

    private readonly Store _store;
    private readonly SearchDefinition _definition;
    private readonly Origin _origin;
    private readonly RowShape _identity;
    private readonly string[] _keywordFields;
    private readonly string[] _embeddingFields;

    public SearchedTable(Store store, TableModel table)
    {
        var declared = store.Definitions.Tables.FirstOrDefault(other => SqlName.Same(other.Name, table.Name));
        (_store, Table) = (store, table);
        (_definition, _origin) = (declared?.Search ?? new(), declared?.Origin ?? Origin.Code);
        if (!CanSearch(table))
        {
            throw _origin.Error(SqlName.IsInternal(table.Name)
                ? $"'{table.Name}' is an internal table, which cannot be searched."
                : $"'{table.Name}' cannot be searched without a key. Name its columns in primaryKey.");
        }

        _identity = table.Key.Names.Length > 0 ? table.Key : new RowShape([RowIdAlias]);
        _embeddingFields = _definition.EmbeddingFields is { } embedded ? Fields(embedded, "embeddings") : [];
        _keywordFields = _definition is { KeywordFields: null, EmbeddingFields: not null }
            ? _embeddingFields
            : Fields(_definition.KeywordFields ?? [], "fts");
        Model = _embeddingFields.Length == 0 ? null
            : _definition.Model ?? store.Definitions.Options.DefaultModel ?? (EmbeddingModel)new MissingModel();
        Secrets = SecretsOf(store.Definitions);
        var method = $"{Words.Revision} {Secrets} {_definition.PassageBytes} {Model?.Identity}";
        string[] parts = [method, .. _identity.Names, "", .. _keywordFields, "", .. _embeddingFields];
        Signature = Hash64.Hex(Hash64.Of(string.Join('\0', parts)));
    }

    public TableModel Table { get; }

    public string Name => Table.Name;

    /// <summary>Null unless it is searched by meaning.</summary>
    public EmbeddingModel? Model { get; }

    /// <summary>The same only where the same rows give the same index.</summary>
    public string Signature { get; }

    /// <summary>Stands for what is hidden or encrypted in all tables, since a view may show any of them.</summary>
    public string Secrets { get; }

    public List<string> Warnings { get; } = [];

    public SearchMode Mode => Model is null ? SearchMode.Keyword
        : _definition.KeywordFields is null ? SearchMode.Semantic
        : SearchMode.Hybrid;

    /// <summary>Whether a passage's words and its vector are of the same text.</summary>
    public bool IsAligned => _keywordFields.SequenceEqual(_embeddingFields);

    public static bool CanSearch(TableModel table) =>
        !SqlName.IsInternal(table.Name) && (table.Key.Names.Length > 0 || table.Info.RowId is not null);

    /// <summary>Selects the live rows, as they were added, since neighbours count in a ranking.</summary>
    public Command SelectAll() => Veiled(Select([]).InOrderOfArrival().ToCommand());

    /// <summary>Gives the statement that selects a row by its key, if it is live and passes some filters.</summary>
    public Func<Row, Command> SelectOne(IReadOnlyList<Filter> filters)
    {
        var (text, arguments) = Select(filters).ToCommand();
        var byKey = _identity == Table.Key ? Table.KeyCondition : $"{Table.Quoted}.{Table.Info.RowId} = ?";
        var sql = $"{text} {(filters.Count > 0 || Table.DeletedAt is not null ? "AND" : "WHERE")} {byKey}";
        return key => Veiled(
            new Command(sql, [.. arguments, .. _identity == Table.Key ? Table.Sought(key) : key.Cells]));
    }

    /// <summary>What the index knows a selected row by, or null if its key is null.</summary>
    public string? KeyOf(Row stored) =>
        Array.ConvertAll(_identity.Names, stored.Find) is var cells && !cells.Contains(null)
            ? RowImage.Write(new Row(_identity, cells))
            : null;

    public Row Show(Row stored) =>
        _store.Curtain.Show(Table, _identity == Table.Key ? stored : stored.Without(IsRowId), decrypt: false);

    public SearchText TextOf(Row shown) => new(Join(shown, _keywordFields), Join(shown, _embeddingFields));

    public List<string> Split(string text) =>
        [.. Passages.Of(text, _definition.PassageBytes).Take(PassageId.MostInARow)];

    private static string SecretsOf(Definitions definitions)
    {
        var secrets = definitions.Tables.SelectMany(table => Spell(table.Name, table.Hidden, table.Encrypted))
            .Concat(definitions.Contexts.SelectMany(context => Spell(context.Table, [], context.Encrypted)));
        return Hash64.Hex(Hash64.Of(string.Join('\0', secrets)));

        static IEnumerable<string> Spell(string table, IReadOnlyList<string> hidden, EncryptedColumns? encrypted) =>
            hidden.Concat(encrypted is null ? [] : encrypted.Names ?? ["*"]).Select(column => $"{table}.{column}");
    }

    private static bool IsRowId(string column, object? value) => column == RowIdAlias;

    // Only a view can still have a masked value here.
    private static string Join(Row shown, string[] fields) => string.Join(' ', fields.Select(shown.Find)
        .Where(value => value is byte[] blob ? ValueText.IsText(blob) : value is not (null or "" or Curtain.Mask))
        .Select(ValueText.Of));

    private QuerySql Select(IReadOnlyList<Filter> filters)
    {
        var start = _identity == Table.Key ? "SELECT *" : $"SELECT *, {Table.Info.RowId} AS {RowIdAlias}";
        return new QuerySql(_store.Database, Table, start).Where(Query.All.Where([.. filters])).Where(Query.All.Live());
    }

    // A view could show another table's hidden columns.
    private Command Veiled(Command command) =>
        Table.Info.Kind == TableKind.Table ? command : command with { Veil = _store.Curtain.Veil };

    private string[] Fields(IReadOnlyList<string> listed, string setting)
    {
        if (listed.Count == 0)
        {
            return [.. Table.Info.Columns.Where(IsProse).Select(column => column.Name)];
        }

        var names = listed.Select(name =>
            Table.Info.Find(name)?.Name ?? throw _origin.Error($"In {setting}: {Table.NoSuchColumn(name)}")).ToList();
        Warnings.AddRange(names.Where(Table.IsSecret).Select(name => _origin.Describe(
            $"In {setting}: '{Name}.{name}' is hidden or encrypted, and so is not searched. Take it off the list.")));
        return [.. names.Where(name => !Table.IsSecret(name))];
    }

    /// <summary>A key may be a name worth finding, but means nothing to a model.</summary>
    private bool IsProse(ColumnInfo column) =>
        Table.TypeOf(column) == FieldType.Text && !Table.IsSecret(column.Name)
        && !(Table.IsKey(column.Name) && _definition.EmbeddingFields is not null)
        && !column.Name.EndsWith("_at", StringComparison.OrdinalIgnoreCase)
        && !Table.Relations.Any(relation => SqlName.Same(relation.ForeignKey, column.Name));
}
