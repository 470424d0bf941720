using LatticeSql.Storage;
using LatticeSql.Writes;

namespace LatticeSql.Schema;

/// <summary>A table as the database has it, together with what the definitions say about it.</summary>
internal sealed class TableModel
{
    private static readonly string[] NeverEncrypted =
    [
        "id", "created_at", "updated_at", "deleted_at", "source_file", "source_hash",
        RewardDefinition.Mean, RewardDefinition.Count,
    ];

    private readonly Origin _origin;
    private readonly Dictionary<string, FieldType?> _declaredTypes = new(SqlName.Comparer);

    public TableModel(TableInfo info, Definitions definitions)
    {
        var declared = definitions.Tables.FirstOrDefault(table => SqlName.Same(table.Name, info.Name));
        var context = definitions.Contexts.FirstOrDefault(context => SqlName.Same(context.Table, info.Name));
        (Info, _origin) = (info, declared?.Origin ?? context?.Origin ?? Origin.Code);
        Quoted = info.Quoted;
        Shape = new RowShape([.. info.Columns.Select(column => column.Name)]);
        Key = new RowShape(
            declared?.PrimaryKey is { Count: > 0 } key ? [.. key.Select(column => Declared(column, "primaryKey"))]
            : info.PrimaryKey.Count > 0 ? [.. info.PrimaryKey]
            : info.Find("id") is { } id ? [id.Name]
            : []);
        Hidden = new(declared?.Hidden.Select(column => Declared(column, "hidden")) ?? [], SqlName.Comparer);
        Encrypted = new([.. EncryptedBy(declared?.Encrypted), .. EncryptedBy(context?.Encrypted)], SqlName.Comparer);
        Relations = declared?.Relations ?? [];
        (HasHistory, IsManaged) = (declared?.History == true, declared?.IsManaged == true);
        HasRewards = declared?.Rewards is not null;
        foreach (var column in declared?.Columns ?? [])
        {
            _declaredTypes[column.Name] = column.Type;
        }

        IsProtected = context?.Protected == true || declared?.IsProtected == true;
        IsVerbatim = declared?.IsVerbatim == true;
        DeletedAt = info.Find("deleted_at")?.Name;
        IsAudited = definitions.Options.AuditTables.Any(table => SqlName.Same(table, info.Name));
        Hooks = [.. definitions.Hooks.Where(hook => SqlName.Same(hook.Table, info.Name))];
        GeneratesUuid = Key.Names is [var only]
            && Column(only) is { HoldsNumbers: false, Default: null, IsGenerated: false } keyColumn
            && (SqlName.Same(only, "id") || declared?.Columns.Any(column => IsUuid(column, keyColumn)) == true);
    }

    public TableInfo Info { get; }

    public string Name => Info.Name;

    public string Quoted { get; }

    public RowShape Shape { get; }

    /// <summary>The key's columns: as declared, else the primary key, else <c>id</c>, else none.</summary>
    public RowShape Key { get; }

    /// <summary>
    /// The column by which a row is looked for: the first of its key, or else the first that is not secret.
    /// </summary>
    public ColumnInfo Anchor => field ??= Column(
        Key.Names.Concat(Shape.Names.Except(Hidden).Except(Encrypted)).FirstOrDefault() ?? Shape.Names[0]);

    public HashSet<string> Hidden { get; }

    public HashSet<string> Encrypted { get; }

    public IReadOnlyList<Relation> Relations { get; }

    public bool IsProtected { get; }

    public bool IsVerbatim { get; }

    /// <summary>The column that marks a row as deleted, if the table has one.</summary>
    public string? DeletedAt { get; }

    public bool IsAudited { get; }

    public bool HasHistory { get; }

    public bool IsManaged { get; }

    public bool HasRewards { get; }

    public IReadOnlyList<WriteHook> Hooks { get; }

    /// <summary>Whether a row that comes without a key is given a random one.</summary>
    public bool GeneratesUuid { get; }

    /// <summary>Whether a row that comes without a key is given a number by the database.</summary>
    public bool HasNumberedKey => Info.HasGeneratedKey && Key.Names is [var only] && only == Info.PrimaryKey[0];

    /// <summary>Finds the row with a given key, whose <see cref="Sought"/> values are the arguments.</summary>
    public string KeyCondition => field ??= string.Join(" AND ", Key.Names.Select(column => $"{Qualify(column)} = ?"));

    private string SelectSql => field ??= $"SELECT * FROM {Quoted} WHERE {KeyCondition}";

    private string DeleteSql => field ??= $"DELETE FROM {Quoted} WHERE {KeyCondition}";

    /// <summary>How the rows that callers write line up with the columns.</summary>
    public ShapeCache<ColumnSet> ColumnSets { get; } = new();

    /// <summary>A key's values as arguments. One that its column could not hold finds no row.</summary>
    public object?[] Sought(Row key) =>
        Info.IsTyped ? [.. key.Cells.Select((cell, i) => Info.Find(Key.Names[i])!.ToSought(cell))] : key.Cells;

    public Command SelectByKey(Row key) => new(SelectSql, Sought(key));

    /// <summary>The same, for a row that is about to be changed, and that nobody else may change meanwhile.</summary>
    public Command SelectForUpdate(Row key, Dialect dialect) =>
        new(Info.Kind == TableKind.Table ? SelectSql + dialect.ForUpdate : SelectSql, Sought(key));

    public Command DeleteByKey(Row key) => new(DeleteSql, Sought(key));

    public bool Has(string column) => Shape.IndexOfMember(column) >= 0;

    public bool IsSecret(string column) => Hidden.Contains(column) || Encrypted.Contains(column);

    public bool IsKey(string member) =>
        Shape.IndexOfMember(member) is >= 0 and var position && Key.Names.Contains(Shape.Names[position]);

    /// <summary>A column by its name, or by the name of a C# member that stands for it.</summary>
    public ColumnInfo Column(string name) => Shape.IndexOfMember(name) is >= 0 and var position
        ? Info.Columns[position]
        : throw new LatticeException(NoSuchColumn(name));

    /// <summary>What a column is meant to hold: as the config says, or else as its SQL type suggests.</summary>
    public FieldType TypeOf(ColumnInfo column) => _declaredTypes.GetValueOrDefault(column.Name) ?? column.Kind;

    /// <summary>A key for people to read, unless it is hidden.</summary>
    public string Show(Row key) => key.Count == 0 ? "" : Hidden.Overlaps(Key.Names) ? "(hidden)" : Describe(key);

    public string NoSuchColumn(string name) =>
        $"Table '{Name}' has no column '{name}'. {Spelling.Suggest(name, Shape.Names)}";

    /// <summary>
    /// A column as SQL. Alone, the quoted name of a column that has been dropped would pass for a string.
    /// </summary>
    public string Qualify(string column) => $"{Quoted}.{SqlName.Quote(column)}";

    /// <summary>
    /// A key as users give it: one value, a tuple or array of values, or an object with the key's columns.
    /// </summary>
    public Row KeyFrom(object key)
    {
        ArgumentNullException.ThrowIfNull(key);
        if (Key.Names.Length == 0)
        {
            throw new LatticeException(
                $"Table '{Name}' has no key. Name the columns that tell rows apart in primaryKey.");
        }

        var parts = key switch
        {
            _ when SqlValue.TryFrom(key, out var single) => [single],
            object?[] list => [.. list],
            System.Runtime.CompilerServices.ITuple tuple =>
                [.. Enumerable.Range(0, tuple.Length).Select(i => tuple[i])],
            _ => KeyAmong(Row.From(key)),
        };
        if (parts.Length != Key.Names.Length || Array.IndexOf(parts, null) >= 0)
        {
            throw new LatticeException(
                $"The key of '{Name}' is ({string.Join(", ", Key.Names)}). Give a value for each of its columns.");
        }

        for (var i = 0; i < parts.Length; i++)
        {
            parts[i] = SqlValue.For(parts[i], Column(Key.Names[i]));
        }

        return new Row(Key, parts);
    }

    /// <summary>The key of a row that has the columns' own names, with null for each that it lacks.</summary>
    public Row KeyOf(Row row)
    {
        var cells = new object?[Key.Names.Length];
        for (var i = 0; i < cells.Length; i++)
        {
            cells[i] = row.Find(Key.Names[i]);
        }

        return new Row(Key, cells);
    }

    /// <summary>A key for people to read: its value, or JSON for several.</summary>
    public static string Describe(Row key) => key.Cells switch
    {
        [byte[] blob] when !ValueText.IsText(blob) => Convert.ToHexStringLower(blob),
        [var only] => ValueText.Of(only),
        _ => key.ToString(),
    };

    private static bool IsUuid(ColumnDefinition declared, ColumnInfo column) =>
        declared.Type == FieldType.Uuid && SqlName.Same(declared.Name, column.Name);

    private object?[] KeyAmong(Row members) => Array.ConvertAll(
        Key.Names,
        column => members.FirstOrDefault(member => Has(member.Key) && Column(member.Key).Name == column).Value);

    private string Declared(string column, string setting) =>
        Info.Find(column)?.Name ?? throw _origin.Error($"In {setting}: {NoSuchColumn(column)}");

    private IEnumerable<string> EncryptedBy(EncryptedColumns? setting)
    {
        if (setting?.Names is not { } names)
        {
            return setting is null
                ? []
                : Shape.Names.Where(column => Key.IndexOf(column) < 0).Except(NeverEncrypted, SqlName.Comparer);
        }

        return names.FirstOrDefault(column => Key.IndexOf(column) >= 0) is { } key
            ? throw _origin.Error(
                $"'{Name}.{key}' is a key, and an encrypted key could not be looked up. Leave it out.")
            : names.Select(column => Declared(column, "encrypted"));
    }
}
