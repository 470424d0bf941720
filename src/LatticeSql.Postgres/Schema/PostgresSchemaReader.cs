using LatticeSql.Postgres.Values;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Postgres.Schema;

internal sealed class PostgresSchemaReader : SchemaReader
{
    private const string Relations = """
        pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace AND c.relkind IN ('r', 'p', 'v', 'm', 'f')
          AND n.nspname !~ '^(pg_|information_schema$)' AND has_schema_privilege(n.oid, 'USAGE')
        """;

    private const string NameSql =
        "CASE WHEN pg_table_is_visible(c.oid) THEN c.relname::text ELSE n.nspname || '.' || c.relname END";

    private const string SignatureSql = """
        md5(concat(c.oid, c.relname, c.relnamespace,
          (SELECT string_agg(concat(xmin, attname), '' ORDER BY attnum) FROM pg_attribute WHERE attrelid = c.oid),
          (SELECT indexrelid FROM pg_index WHERE indrelid = c.oid AND indisprimary)))
        """;

    private const string ColumnsSql = """
        SELECT a.attname, format_type(a.atttypid, a.atttypmod) AS type, a.attnotnull, a.attgenerated, a.attidentity,
          pg_get_expr(d.adbin, d.adrelid) AS fallback, t.oid::int8 AS base,
          CASE WHEN e.typarray = t.oid THEN coalesce(nullif(e.typbasetype, 0), e.oid)::int8 ELSE 0 END AS element,
          pg_get_serial_sequence(?, a.attname) IS NOT NULL AS numbered,
          array_position(k.conkey, a.attnum) AS place, k.condeferrable
        FROM pg_attribute a
        JOIN LATERAL (
          WITH RECURSIVE up AS (
            SELECT oid, typbasetype, typelem FROM pg_type WHERE oid = a.atttypid
            UNION ALL SELECT b.oid, b.typbasetype, b.typelem FROM up JOIN pg_type b ON b.oid = up.typbasetype)
          SELECT * FROM up WHERE typbasetype = 0) t ON true
        LEFT JOIN pg_type e ON e.oid = t.typelem
        LEFT JOIN pg_attrdef d ON d.adrelid = a.attrelid AND d.adnum = a.attnum
        LEFT JOIN pg_constraint k ON k.conrelid = a.attrelid AND k.contype = 'p'
        WHERE a.attrelid = ? AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum
        """;

    // A catalog row's xmin is the transaction that last changed it. A table without a key is known by where its rows
    // lie, so for that one a rewrite counts too.
    private const string StampSql = """
        WITH r AS MATERIALIZED (
          SELECT oid, concat(oid, relname, relnamespace, relowner, relacl, relispartition, relrowsecurity,
            CASE WHEN NOT relhasindex THEN relfilenode END) AS facts
          FROM pg_class WHERE oid >= 16384 AND relkind IN ('r', 'p', 'v', 'm', 'f') AND relpersistence <> 't'
            AND (relname NOT LIKE '\_lattice\_%' OR relname IN ('_lattice_changes', '_lattice_history')))
        SELECT md5(concat(current_user, current_schemas(false), (SELECT string_agg(facts, '' ORDER BY oid) FROM r),
          (SELECT concat(count(*), ' ', sum(xmin::text::int8)) FROM (
            SELECT xmin FROM pg_attribute WHERE attrelid = ANY (ARRAY(SELECT oid FROM r))
            UNION ALL SELECT xmin FROM pg_trigger WHERE tgrelid = ANY (ARRAY(SELECT oid FROM r))
            UNION ALL SELECT xmin FROM pg_index WHERE indrelid = ANY (ARRAY(SELECT oid FROM r))
            UNION ALL SELECT xmin FROM pg_rewrite WHERE ev_class >= 16384
            UNION ALL SELECT xmin FROM pg_proc WHERE proname LIKE '\_lattice\_%'
            UNION ALL SELECT xmin FROM pg_inherits
            UNION ALL SELECT xmin FROM pg_policy
            UNION ALL SELECT xmin FROM pg_enum) AS changed)))
        """;

    public override async ValueTask<List<string>> TablesAsync(Session session, CancellationToken cancellationToken)
    {
        const string Sql = $"""
            SELECT {NameSql} AS name, c.relname FROM {Relations}
            WHERE NOT c.relispartition AND has_table_privilege(c.oid, 'SELECT')
              AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = c.tableoid AND objid = c.oid AND deptype = 'e')
            """;
        var tables = await session.QueryAsync(new(Sql), cancellationToken);
        return
        [
            .. tables.Where(table => !SqlName.IsInternal(table.Text("relname")))
                .Select(table => table.Text("name")).Order(StringComparer.Ordinal),
        ];
    }

    public override async ValueTask<TableInfo?> DescribeAsync(
        Session session, string table, CancellationToken cancellationToken)
    {
        if (await FindAsync(session, table, cancellationToken) is not { } found)
        {
            return null;
        }

        var (name, bare) = (found.Text("name"), SqlName.Quote(found.Text("relname")));
        var qualified = $"{SqlName.Quote(found.Text("nspname"))}.{bare}";
        var rows = await session.QueryAsync(new(ColumnsSql, qualified, found["oid"]), cancellationToken);
        var key = rows.Where(row => row["place"] is not null).OrderBy(row => row["place"]).ToList();
        var isNumbered = key is [var only] && only["numbered"] is 1L && only["condeferrable"] is 0L;
        var kind = found["relkind"] is "r" or "p" ? TableKind.Table : TableKind.View;
        var columns = rows.ConvertAll(row => ReadColumn(row, isNumbered && row == key[0]));
        return new PostgresTable(name, kind, columns, found.Text("oid"), qualified)
        {
            Quoted = name == found.Text("relname") ? bare : qualified,
            Sql = found.Text("signature"),
            PrimaryKey = key.ConvertAll(row => row.Text("attname")),
            RowId = key.Count == 0 && found["relkind"] is "r" ? "ctid" : null,
            HasGeneratedKey = isNumbered,
        };
    }

    public override async ValueTask<bool> IsCurrentAsync(
        Session session, TableInfo table, CancellationToken cancellationToken)
    {
        const string Sql = $"SELECT {SignatureSql} FROM pg_class c WHERE oid = ?";
        return table.Sql.Equals(await session.ScalarAsync(new(Sql, ((PostgresTable)table).Oid), cancellationToken));
    }

    public override async ValueTask<List<ForeignKeyInfo>> ForeignKeysAsync(
        Session session, string table, CancellationToken cancellationToken)
    {
        const string Sql = $"""
            SELECT k.oid::int8 AS id, {NameSql} AS parent, own.attname AS own, far.attname AS far
            FROM pg_constraint k JOIN ({Relations}) ON c.oid = k.confrelid,
              unnest(k.conkey, k.confkey) WITH ORDINALITY AS pair (own, far, place), pg_attribute own, pg_attribute far
            WHERE k.conrelid = ? AND k.contype = 'f' AND k.conparentid = 0
              AND (own.attrelid, own.attnum, far.attrelid, far.attnum) = (k.conrelid, pair.own, k.confrelid, pair.far)
            ORDER BY k.conkey, k.oid, place
            """;
        return
        [
            .. (await QueryAsync(session, Sql, table, cancellationToken)).GroupBy(part => part["id"]).Select(key =>
                new ForeignKeyInfo(
                    [.. key.Select(part => part.Text("own"))],
                    key.First().Text("parent"),
                    [.. key.Select(part => part.Text("far"))])),
        ];
    }

    public override async ValueTask<List<IndexInfo>> IndexesAsync(
        Session session, string table, CancellationToken cancellationToken)
    {
        const string Sql = """
            SELECT c.relname, i.indisunique, pg_get_expr(i.indpred, i.indrelid) AS condition, a.attname,
              CASE WHEN a.attname IS NULL THEN pg_get_indexdef(c.oid, place, true) END AS expression
            FROM pg_index i JOIN pg_class c ON c.oid = i.indexrelid CROSS JOIN generate_series(1, i.indnkeyatts) place
            LEFT JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = i.indkey[place - 1]
            WHERE i.indrelid = ? AND i.indisvalid ORDER BY c.relname, place
            """;
        return
        [
            .. from term in await QueryAsync(session, Sql, table, cancellationToken)
               group term by term.Text("relname") into index
               select new IndexInfo(
                   index.Key,
                   index.First()["indisunique"] is 1L,
                   [.. index.Select(ReadTerm)],
                   (string?)index.First()["condition"]),
        ];
    }

    public override async ValueTask<string> StampAsync(Session session, CancellationToken cancellationToken) =>
        (string)(await session.ScalarAsync(new(StampSql), cancellationToken))!;

    // The server checks foreign keys and its own pages as it goes.
    public override ValueTask<List<Row>> BrokenReferencesAsync(Session session, CancellationToken cancellationToken) =>
        new([]);

    public override ValueTask VerifyAsync(Session session, CancellationToken cancellationToken) => default;

    private static IndexTerm ReadTerm(Row term) => new((string?)term["attname"], (string?)term["expression"], "BINARY");

    private static PostgresColumn ReadColumn(Row row, bool isNumberedKey)
    {
        var type = (uint)row.Get<long>("base");
        var isGenerated = row["attgenerated"] is not "";
        var isNumber = type is TypeIds.Bool or TypeIds.Int2 or TypeIds.Int4 or TypeIds.Int8
            or TypeIds.Float4 or TypeIds.Float8 or TypeIds.Numeric;
        var fallback = isGenerated || isNumberedKey ? null : row["attidentity"] is "" ? (string?)row["fallback"] : "0";
        return new PostgresColumn(row.Text("attname"), row.Text("type"), row["attnotnull"] is 1L, fallback, isGenerated)
        {
            TypeId = type,
            ElementId = (uint)row.Get<long>("element"),
            HoldsNumbers = isNumber,
            Affinity = isNumber ? Affinity.Number : Affinity.Text,
            IsAlwaysNumbered = row["attidentity"] is "a",
        };
    }

    private static async ValueTask<Row?> FindAsync(Session session, string table, CancellationToken cancellationToken)
    {
        const string Sql = $"""
            SELECT c.oid::int8, c.relname, c.relkind, n.nspname, {NameSql} AS name, {SignatureSql} AS signature
            FROM {Relations} WHERE lower($1) IN (lower(c.relname::text COLLATE "default"),
              lower(n.nspname || '.' || c.relname COLLATE "default"))
            ORDER BY c.relname
            """;
        var found = table.Contains('\0') ? [] : await session.QueryAsync(new(Sql, table), cancellationToken);
        var named = found.Find(row => row.Text("name") == table)
            ?? found.Find(row => SqlName.Same(row.Text("name"), table));

        // With two names, a column that is hidden under one would show under the other.
        return named is null && found.Find(row => !SqlName.Same(row.Text("relname"), table)) is { } other
            ? throw new LatticeException($"'{table}' is on the search path. Call it '{other["name"]}'.")
            : named;
    }

    private static async ValueTask<List<Row>> QueryAsync(
        Session session, string sql, string table, CancellationToken cancellationToken) =>
        await FindAsync(session, table, cancellationToken) is { } found
            ? await session.QueryAsync(new(sql, found["oid"]), cancellationToken)
            : [];
}
