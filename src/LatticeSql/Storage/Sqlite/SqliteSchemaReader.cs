using LatticeSql.Schema;
using static SQLitePCL.raw;

namespace LatticeSql.Storage.Sqlite;

internal sealed class SqliteSchemaReader : SchemaReader
{
    private static readonly string[] RowIdNames = ["rowid", "_rowid_", "oid"];
    private static readonly string[] NumberTypes = ["INT", "REAL", "FLOA", "DOUB", "NUMERIC", "NUMBER", "DEC", "BOOL"];

    public override async ValueTask<List<string>> TablesAsync(Session session, CancellationToken cancellationToken)
    {
        var tables = await session.QueryAsync(
            new("SELECT name FROM pragma_table_list WHERE schema = 'main' AND type <> 'shadow' ORDER BY name"),
            cancellationToken);
        return [.. tables.Select(table => table.Text("name")).Where(name => !SqlName.IsInternal(name))];
    }

    public override async ValueTask<TableInfo?> DescribeAsync(
        Session session, string table, CancellationToken cancellationToken)
    {
        // Unlike a pragma, a query makes the connection notice that another one has changed the schema.
        var found = await session.QueryAsync(
            new("""
                SELECT l.name, l.type, l.wr, m.sql,
                       EXISTS (SELECT 1 FROM pragma_index_list(m.name) WHERE origin = 'pk') AS has_key_index
                FROM sqlite_master AS m, pragma_table_list(m.name) AS l
                WHERE m.name = ? COLLATE NOCASE AND m.type IN ('table', 'view') AND l.schema = 'main'
                """,
                table),
            cancellationToken);
        if (found is not [var entry])
        {
            return null;
        }

        var name = entry.Text("name");
        var kind =
            entry["type"] switch { "view" => TableKind.View, "virtual" => TableKind.Virtual, _ => TableKind.Table };
        var rows = await session.QueryAsync(
            new("SELECT * FROM pragma_table_xinfo(?, 'main') WHERE hidden <> 1 ORDER BY cid", name), cancellationToken);
        var columns = rows.ConvertAll(row => ReadColumn((SqliteSession)session, name, kind, row));
        var key = rows.FindAll(row => row["pk"] is not 0L);
        key.Sort((left, right) => ((long)left["pk"]!).CompareTo((long)right["pk"]!));
        var hasRowId = kind != TableKind.View && entry["wr"] is 0L;
        return new TableInfo(name, kind, columns)
        {
            Sql = entry.Text("sql"),
            PrimaryKey = key.ConvertAll(row => row.Text("name")),
            RowId = hasRowId ? Array.Find(RowIdNames, id => !columns.Exists(c => SqlName.Same(c.Name, id))) : null,

            // Only a key that is the rowid under another name needs no index.
            HasGeneratedKey = kind == TableKind.Table && hasRowId && key.Count == 1 && entry["has_key_index"] is 0L,
        };
    }

    public override async ValueTask<bool> IsCurrentAsync(
        Session session, TableInfo table, CancellationToken cancellationToken)
    {
        // A view's columns can change while its statement stays the same.
        const string Sql = "SELECT sql FROM sqlite_master WHERE name = ? AND type = 'table'";
        return table.Sql.Equals(await session.ScalarAsync(new(Sql, table.Name), cancellationToken));
    }

    public override async ValueTask<List<ForeignKeyInfo>> ForeignKeysAsync(
        Session session, string table, CancellationToken cancellationToken)
    {
        var parts = await session.QueryAsync(
            new("SELECT * FROM pragma_foreign_key_list(?) ORDER BY id DESC, seq", table), cancellationToken);
        return
        [
            .. parts.GroupBy(part => part.Text("id")).Select(key => new ForeignKeyInfo(
                [.. key.Select(part => part.Text("from"))],
                key.First().Text("table"),
                [.. key.Select(part => part["to"]).OfType<string>()])),
        ];
    }

    public override async ValueTask<List<IndexInfo>> IndexesAsync(
        Session session, string table, CancellationToken cancellationToken)
    {
        var terms = await session.QueryAsync(
            new("""
                SELECT l.name AS "index", l."unique", l.partial, x.name, x.coll,
                       (SELECT sql FROM sqlite_master WHERE type = 'index' AND name = l.name) AS sql
                FROM pragma_index_list(?) AS l, pragma_index_xinfo(l.name) AS x
                WHERE x.key ORDER BY l.name, x.seqno
                """,
                table),
            cancellationToken);
        return [.. terms.GroupBy(term => term.Text("index")).Select(index => ReadIndex([.. index]))];
    }

    public override async ValueTask<string> StampAsync(Session session, CancellationToken cancellationToken)
    {
        // The counter alone could be the same in another file that was put in this one's place.
        var schema = await session.ScalarAsync(new("SELECT group_concat(sql) FROM sqlite_master"), cancellationToken);
        var counter = await session.ScalarAsync(new("PRAGMA schema_version"), cancellationToken);
        return Hash64.Hex(Hash64.Of(ValueText.Of(schema), Hash64.Of(ValueText.Of(counter))));
    }

    public override async ValueTask VerifyAsync(Session session, CancellationToken cancellationToken)
    {
        if (await session.ScalarAsync(new("PRAGMA quick_check(1)"), cancellationToken) is string verdict and not "ok")
        {
            throw SqliteErrors.Translate(
                SQLITE_CORRUPT, verdict.ReplaceLineEndings(" "), ((SqliteSession)session).Link.Name);
        }
    }

    public override async ValueTask<List<Row>> BrokenReferencesAsync(
        Session session, CancellationToken cancellationToken)
    {
        const string Sql = """SELECT "table", parent, count(*) AS rows FROM pragma_foreign_key_check GROUP BY 1, 2""";
        return await session.QueryAsync(new(Sql), cancellationToken);
    }

    private static ColumnInfo ReadColumn(SqliteSession session, string table, TableKind kind, Row column)
    {
        var (name, type) = (column.Text("name"), column.Text("type"));
        string? collation = null;
        if (kind == TableKind.Table)
        {
            session.Link.Check(sqlite3_table_column_metadata(
                session.Link.Handle, "main", table, name, out _, out collation, out _, out _, out _));
        }

        return new ColumnInfo(
            name, type, column["notnull"] is 1L, column["dflt_value"] as string, column["hidden"] is not 0L)
        {
            Affinity = kind == TableKind.Table ? AffinityOf(type.ToUpperInvariant()) : Affinity.None,
            HoldsNumbers = Array.Exists(NumberTypes, part => type.Contains(part, StringComparison.OrdinalIgnoreCase)),
            IgnoresCase = SqlName.Same(collation ?? "", "NOCASE"),
        };
    }

    private static Affinity AffinityOf(string type) =>
        type.Contains("INT") ? Affinity.Number
        : type.Contains("CHAR") || type.Contains("CLOB") || type.Contains("TEXT") ? Affinity.Text
        : type is "" or "ANY" || type.Contains("BLOB") ? Affinity.None
        : Affinity.Number;

    private static IndexInfo ReadIndex(List<Row> terms)
    {
        // Expressions and conditions stand only in the statement that made the index.
        var sql = terms[0].Text("sql");
        var (parts, after) = SqlLexer.SplitParenthesis(sql);
        return new IndexInfo(
            terms[0].Text("index"),
            terms[0]["unique"] is 1L,
            [.. terms.Select((term, i) => new IndexTerm(
                term["name"] as string, term["name"] is null ? Expression(parts[i]) : null, term.Text("coll")))],
            terms[0]["partial"] is 1L ? sql[after[1].Start..after[^1].End] : null);

        string Expression(List<SqlToken> tokens) =>
            sql[tokens[0].Start..tokens[tokens[^1].IsWord("ASC") || tokens[^1].IsWord("DESC") ? ^2 : ^1].End];
    }
}
