using System.Text;
using LatticeSql.Postgres.Schema;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Postgres.Copying;

/// <summary>
/// Defaults, checks, indexes, foreign keys and views. They are SQLite's SQL, so each is tried, and told of if it fails.
/// </summary>
internal sealed class Trimmings(
    SchemaReader source,
    Session from,
    SchemaReader target,
    Session to,
    List<string> warnings,
    CancellationToken cancellationToken)
{
    /// <summary>The tables and views that the target did not have.</summary>
    public List<TableInfo> Due { get; } = [];

    public async Task AddAsync()
    {
        Dictionary<string, TableInfo> copies = new(SqlName.Comparer);
        var tables = Due.FindAll(table => table.Kind == TableKind.Table);
        foreach (var table in tables)
        {
            copies[table.Name] = (await target.DescribeAsync(to, table.Name, cancellationToken))!;
            await AddRulesAsync(table, copies[table.Name]);
            await AddIndexesAsync(table, copies[table.Name]);
        }

        foreach (var table in tables)
        {
            await AddForeignKeysAsync(table, copies[table.Name]);
        }

        // A view may read one that comes later.
        var views = Due.FindAll(table => table.Kind != TableKind.Table);
        for (var before = -1; before != views.Count;)
        {
            before = views.Count;
            foreach (var view in views.ToList())
            {
                _ = await TryAsync(WithNamesQuoted(view.Sql), what: null) && views.Remove(view);
            }
        }

        warnings.AddRange(views.Select(view => $"'{view.Name}' was not copied. Write it for PostgreSQL."));
        const string Triggers = "SELECT name FROM sqlite_master WHERE type = 'trigger' AND name NOT GLOB '_lattice_*'";
        warnings.AddRange((await from.QueryAsync(new(Triggers), cancellationToken))
            .Select(trigger => $"The trigger '{trigger["name"]}' was not copied. Write it for PostgreSQL."));
    }

    /// <summary>PostgreSQL would fold a bare name to lower case, and knows no brackets.</summary>
    private string WithNamesQuoted(string sql)
    {
        var names = Due.SelectMany(table => table.Columns.Select(column => column.Name).Append(table.Name)).ToList();
        var (text, copied) = (new StringBuilder(), 0);
        foreach (var token in SqlLexer.Tokens(sql).Where(token => token.Kind != SqlTokenKind.Text))
        {
            var name = names.Find(known => known == token.Value)
                ?? names.Find(known => SqlName.Same(known, token.Value));
            var isCall = sql.AsSpan(token.End).StartsWith("(");
            if (token.Kind == SqlTokenKind.QuotedName || (name?.Any(char.IsUpper) == true && !isCall))
            {
                text.Append(sql, copied, token.Start - copied).Append(SqlName.Quote(name ?? token.Value));
                copied = token.End;
            }
        }

        return text.Append(sql, copied, sql.Length - copied).ToString();
    }

    private async Task AddRulesAsync(TableInfo table, TableInfo copy)
    {
        foreach (var column in table.Columns.Where(column => column.Default is not null))
        {
            var type = copy.Find(column.Name)!.Kind switch
            {
                FieldType.Boolean => "BOOLEAN",
                FieldType.Text or FieldType.DateTime => Declarations.Text,
                _ => "",
            };
            var fallback = column.Default is ['"', .. var word, '"'] ? SqlName.Literal(word) : column.Default!;
            await TryAsync(
                $"ALTER TABLE {copy.Quoted} ALTER {SqlName.Quote(column.Name)} " +
                $"SET DEFAULT {Declarations.Default(fallback, type)}",
                $"The default of '{table.Name}.{column.Name}'");
        }

        foreach (var check in SqlLexer.Tokens(table.Sql).Where(token => token.IsWord("CHECK")))
        {
            var rest = table.Sql[check.End..];
            var condition = rest[..(SqlLexer.SplitParenthesis(rest).Parts[^1][^1].End)];
            await TryAsync(
                $"ALTER TABLE {copy.Quoted} ADD CHECK {WithNamesQuoted(condition)})", $"A check of '{table.Name}'");
        }
    }

    private async Task AddIndexesAsync(TableInfo table, TableInfo copy)
    {
        foreach (var index in await source.IndexesAsync(from, table.Name, cancellationToken))
        {
            if (index.Terms.Select(term => term.Column).SequenceEqual(table.PrimaryKey))
            {
                continue;
            }

            var terms = index.Terms.Select(
                term => term.Column is { } column ? SqlName.Quote(column) : $"({WithNamesQuoted(term.Expression!)})");
            var name = index.Name.StartsWith("sqlite_", StringComparison.Ordinal) ? "" : SqlName.Quote(index.Name);
            await TryAsync(
                $"CREATE {(index.IsUnique ? "UNIQUE" : "")} INDEX {name} " +
                $"ON {copy.Quoted} ({string.Join(", ", terms)})" +
                (index.Condition is null ? "" : $" WHERE {WithNamesQuoted(index.Condition)}"),
                $"The index '{index.Name}'");
        }
    }

    private async Task AddForeignKeysAsync(TableInfo table, TableInfo copy)
    {
        const string Actions = "SELECT * FROM pragma_foreign_key_list(?) WHERE seq = 0 ORDER BY id DESC";
        var actions = await from.QueryAsync(new(Actions, table.Name), cancellationToken);
        foreach (var (key, action) in (await source.ForeignKeysAsync(from, table.Name, cancellationToken)).Zip(actions))
        {
            var parent = await target.DescribeAsync(to, key.Table, cancellationToken);
            var columns = SqlName.QuoteAll(key.Columns.Select(name => copy.Find(name)!.Name));
            var targets = SqlName.QuoteAll(key.References.Select(name => parent?.Find(name)?.Name ?? name));
            var sql = $"ALTER TABLE {copy.Quoted} ADD FOREIGN KEY ({columns}) " +
                $"REFERENCES {parent?.Quoted ?? SqlName.Quote(key.Table)} {(targets == "" ? "" : $"({targets})")} " +
                $"ON DELETE {action["on_delete"]} ON UPDATE {action["on_update"]}";
            var what = $"The foreign key of '{table.Name}' on {columns}";
            if (!await TryAsync(sql, what: null) && await TryAsync(sql + " NOT VALID", what))
            {
                warnings.Add($"{what} holds only for new rows, since some of the old point at nothing.");
            }
        }
    }

    private async Task<bool> TryAsync(string sql, string? what)
    {
        await to.BeginAsync(TransactionKind.Write, cancellationToken);
        try
        {
            await to.ExecuteAsync(new(sql), cancellationToken);
            await to.CommitAsync(cancellationToken);
            return true;
        }
        catch (DatabaseException error) when (error.IsCausedByStatement)
        {
            await to.RollbackAsync();
            warnings.AddRange(what is null ? [] : [$"{what} was not copied; add it yourself. {error.Message}"]);
            return false;
        }
    }
}
