using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Scaffolding.Generating;

/// <summary>Gives each table of a config its model: from its fields or, if it has none, from the database.</summary>
internal static class ModelReader
{
    private const string DefaultClause = " DEFAULT ";

    public static async Task<List<Model>> ReadAsync(Definitions definitions, CancellationToken cancellationToken)
    {
        var tables = definitions.Tables
            .Concat(definitions.Contexts.Select(context => new TableDefinition(context.Table)))
            .DistinctBy(table => table.Name, SqlName.Comparer).ToList();
        if (tables.TrueForAll(table => table.Columns.Count > 0))
        {
            return tables.ConvertAll(table => Declared(table, definitions));
        }

        return await ReadOnlyStore.UseAsync(definitions, ReadAllAsync, cancellationToken);

        async Task<List<Model>> ReadAllAsync(Store store)
        {
            using var lease = await store.Transactions.RentAsync(forWriting: false, cancellationToken);
            List<Model> models = [];
            foreach (var table in tables)
            {
                models.Add(table.Columns.Count > 0
                    ? Declared(table, definitions)
                    : await ExistingAsync(table, store, lease.Session, cancellationToken));
            }

            return models;
        }
    }

    private static Model Declared(TableDefinition table, Definitions definitions)
    {
        var key = table.PrimaryKey.Count > 0 ? table.PrimaryKey : ["id"];
        return new Model(table.Name, [.. table.Columns.Select(Field)], table)
        {
            HasSecrets = HasSecrets(table, definitions),
        };

        ModelField Field(ColumnDefinition column)
        {
            var at = column.Sql.IndexOf(DefaultClause, StringComparison.Ordinal);
            var isOnlyKey = key is [var only] && SqlName.Same(only, column.Name);
            return new ModelField(column.Name, column.Type)
            {
                IsRequired = column.Required || table.PrimaryKey.Contains(column.Name, SqlName.Comparer),
                IsFilledIn = isOnlyKey && at < 0 && column.Type switch
                {
                    FieldType.Uuid => true,
                    FieldType.Integer => TableSql.DeclaresKey(column.Sql),
                    FieldType.Text => SqlName.Same(column.Name, "id"),
                    _ => false,
                },
                Default = at < 0 ? null : column.Sql[(at + DefaultClause.Length)..],
                Parent = ParentOf(table, column.Name),
            };
        }
    }

    private static async Task<Model> ExistingAsync(
        TableDefinition table, Store store, Session session, CancellationToken cancellationToken)
    {
        var schema = store.Database.Schema;
        if (await schema.DescribeAsync(session, table.Name, cancellationToken) is not { } info)
        {
            return new Model(table.Name, [], null);
        }

        var known = new TableModel(info, store.Definitions);
        var columns = info.Columns.Where(column => !string.IsNullOrWhiteSpace(column.Name))
            .DistinctBy(column => column.Name, SqlName.Comparer);
        var creation = info.Kind != TableKind.Table ? null : ExistingTable.Define(
            info,
            await schema.ForeignKeysAsync(session, info.Name, cancellationToken),
            await schema.IndexesAsync(session, info.Name, cancellationToken));
        return new Model(table.Name, [.. columns.Select(Field)], creation)
        {
            HasSecrets = HasSecrets(table, store.Definitions),
        };

        ModelField Field(ColumnInfo column) => new(column.Name, TypeOf(column.Type.ToUpperInvariant()))
        {
            IsRequired = column.NotNull || info.PrimaryKey.Contains(column.Name),
            IsFilledIn = column.IsGenerated || (info.HasGeneratedKey && info.PrimaryKey[0] == column.Name)
                || (known.GeneratesUuid && known.Key.Names[0] == column.Name),
            Default = column.Default,
            Parent = ParentOf(table, column.Name),
        };
    }

    private static bool HasSecrets(TableDefinition table, Definitions definitions) =>
        table.Hidden.Count > 0 || table.Encrypted is not null
        || definitions.Contexts.Any(
            context => SqlName.Same(context.Table, table.Name) && context.Encrypted is not null);

    private static string? ParentOf(TableDefinition table, string column) =>
        table.Relations.FirstOrDefault(relation => SqlName.Same(relation.ForeignKey, column))?.Table;

    private static FieldType? TypeOf(string sql) => sql switch
    {
        "DATE" => FieldType.Date,
        [.., '[', ']'] => FieldType.Text,
        _ when Has(sql, "DATETIME", "TIMESTAMP") => FieldType.DateTime,
        _ when Has(sql, "BOOL") => FieldType.Boolean,
        _ when Has(sql, "CHAR", "TEXT", "CLOB", "STRING", "JSON", "UUID", "GUID", "TIME") => FieldType.Text,
        _ when Has(sql, "INT") && !Has(sql, "POINT", "INTERVAL") => FieldType.Integer,
        _ when Has(sql, "REAL", "FLOA", "DOUB", "NUMERIC", "DECIMAL", "MONEY") => FieldType.Real,
        _ when Has(sql, "BLOB", "BINARY", "BYTEA") => FieldType.Blob,
        _ => null,
    };

    private static bool Has(string sql, params string[] parts) => Array.Exists(parts, sql.Contains);
}
