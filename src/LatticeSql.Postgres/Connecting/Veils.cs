using System.Runtime.CompilerServices;
using System.Text;
using LatticeSql.Postgres.Schema;
using LatticeSql.Postgres.Values;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Postgres.Connecting;

/// <summary>
/// Keeps hidden columns out of SQL that Lattice did not write. Each table that has one, and each view that reads one,
/// is shadowed by a common table expression of its name in which they are null.
/// </summary>
internal sealed class Veils(PostgresDatabase database)
{
    private const string ViewsSql = """
        WITH RECURSIVE reader (oid, depth) AS (
          SELECT unnest(?::oid[]), 0
          UNION
          SELECT r.ev_class, depth + 1
          FROM reader JOIN pg_depend d ON d.refobjid = reader.oid AND d.classid = 'pg_rewrite'::regclass
          JOIN pg_rewrite r ON r.oid = d.objid AND r.ev_class <> reader.oid AND r.ev_type = '1'
          WHERE depth < 64)
        SELECT c.oid, n.nspname, c.relname, CASE WHEN max(depth) > 0 THEN pg_get_viewdef(c.oid) END AS sql,
          pg_table_is_visible(c.oid) OR (SELECT count(*) FROM pg_class WHERE relname = c.relname) = 1 AS bare
        FROM reader JOIN pg_class c USING (oid) JOIN pg_namespace n ON n.oid = c.relnamespace
        GROUP BY 1, 2, 3 ORDER BY max(depth)
        """;

    private static readonly ConditionalWeakTable<ColumnVeil, Tuple<string, List<Shadow>>> Known = [];

    private Tuple<ColumnVeil, List<Shadow>>? _current;

    /// <summary>Has the next statement look at the schema again.</summary>
    public void Forget() => _current = null;

    public async ValueTask<string> DrawAsync(
        Session session, ColumnVeil veil, string query, CancellationToken cancellationToken)
    {
        if (_current?.Item1 != veil)
        {
            var stamp = await database.Schema.StampAsync(session, cancellationToken);
            if (!Known.TryGetValue(veil, out var known) || known.Item1 != stamp)
            {
                Known.AddOrUpdate(veil, known = new(stamp, await FindAsync(session, veil, cancellationToken)));
            }

            _current = new(veil, known.Item2);
        }

        HashSet<Shadow> used = [];
        var text = Redirect(query, _current.Item2, used);
        var shadows = _current.Item2.Where(used.Contains)
            .Select(shadow => $"{SqlName.Quote(shadow.Alias)} AS NOT MATERIALIZED ({shadow.Sql})");

        // As a subquery it cannot write either.
        return $"{(used.Count > 0 ? "WITH " : "")}{string.Join(", ", shadows)} SELECT * FROM ({text}\n) AS veiled";
    }

    /// <summary>Takes the schema off each shadowed name, with which it would reach past its shadow.</summary>
    private static string Redirect(string sql, List<Shadow> shadows, HashSet<Shadow> used)
    {
        var (tokens, text, copied) = (SqlText.Tokens(sql), new StringBuilder(), 0);
        for (var i = 0; i < tokens.Count; i++)
        {
            var name = SqlText.NameOf(tokens[i]);
            var schema = i >= 2 && tokens[i - 1].Value == "." ? SqlText.NameOf(tokens[i - 2]) : null;
            var shadow = shadows.Find(
                known => schema is null ? known.Alias == name : (known.Schema, known.Name) == (schema, name));
            if (shadow is null)
            {
                continue;
            }

            used.UnionWith(shadow.Needs.Append(shadow));
            if (schema is not null && tokens[i - 2].Index >= copied)
            {
                text.Append(sql, copied, tokens[i - 2].Index - copied).Append(SqlName.Quote(shadow.Alias));
                copied = tokens[i].Index + tokens[i].Length;
            }
        }

        return text.Append(sql, copied, sql.Length - copied).ToString();
    }

    private async ValueTask<List<Shadow>> FindAsync(
        Session session, ColumnVeil veil, CancellationToken cancellationToken)
    {
        Dictionary<string, PostgresTable> tables = [];
        foreach (var name in veil.Tables)
        {
            if (await database.Schema.DescribeAsync(session, name, cancellationToken) is PostgresTable table)
            {
                tables[table.Oid] = table;
            }
        }

        List<Shadow> shadows = [];
        HashSet<string> hidden =
        [
            .. from table in tables.Values
               from column in table.Columns
               where veil.Hides(table.Name, column.Name)
               select column.Name,
        ];
        foreach (var row in await session.QueryAsync(new(ViewsSql, ArrayText.Of(tables.Keys)), cancellationToken))
        {
            HashSet<Shadow> needs = [];
            var (schema, name) = (row.Text("nspname"), row.Text("relname"));
            var view = row["sql"] is string definition ? Redirect(definition.TrimEnd(';'), shadows, needs) : null;
            var sql = tables.TryGetValue(row.Text("oid"), out var table) ? Select(table, view) : view!;

            // A view that names no hidden column is left alone, with its own rights and, if it has them, stored rows.
            if (table is not null || needs.Any(need => need.IsView) || sql.Contains(".*", StringComparison.Ordinal)
                || SqlText.Tokens(sql).Exists(token => hidden.Contains(SqlText.NameOf(token) ?? "")))
            {
                var alias = row["bare"] is 1L ? name : $"{schema}.{name}";
                shadows.Add(new(schema, name, alias, sql, needs, view is not null));
            }
        }

        return shadows;

        string Select(PostgresTable table, string? view)
        {
            var columns = table.Columns.Select(column =>
                (veil.Hides(table.Name, column.Name) ? $"NULL::{column.Type} AS " : "") + SqlName.Quote(column.Name));
            var source = view is null ? table.Qualified : $"({view}) AS shown";
            return $"SELECT {string.Join(", ", columns)} FROM {source}";
        }
    }

    private sealed record Shadow(
        string Schema, string Name, string Alias, string Sql, HashSet<Shadow> Needs, bool IsView);
}
