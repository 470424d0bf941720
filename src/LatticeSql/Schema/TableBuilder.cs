using LatticeSql.Rendering;
using LatticeSql.Schema;
using LatticeSql.Search.Models;
using LatticeSql.Storage;
using Microsoft.Extensions.AI;

namespace LatticeSql;

/// <summary>A table's definition. Immutable: each method returns a new builder.</summary>
public sealed class TableBuilder
{
    internal TableBuilder(TableDefinition definition) => Definition = definition;

    internal TableDefinition Definition { get; }

    /// <summary>
    /// Declares columns and table constraints as CREATE TABLE has them, one to a string or separated by commas. A table
    /// with no declared columns must exist already.
    /// </summary>
    /// <example><c>.Columns("id TEXT PRIMARY KEY", "title TEXT NOT NULL", "UNIQUE (title)")</c></example>
    public TableBuilder Columns(params string[] definitions)
    {
        var table = Definition;
        foreach (var definition in definitions)
        {
            var sql = $"({definition}\n)";
            var (parts, after) = SqlLexer.SplitParenthesis(sql);
            if (after.Count > 0 || parts.Exists(part => part.Count == 0 || part[0].Kind == SqlTokenKind.Symbol))
            {
                throw new LatticeException(
                    $"'{definition}' is no column of '{table.Name}'. Write it like \"title TEXT NOT NULL\".");
            }

            foreach (var part in parts)
            {
                table = IsConstraint(part[0])
                    ? table with { Constraints = [.. table.Constraints, sql[part[0].Start..part[^1].End]] }
                    : WithColumn(table, new ColumnDefinition(part[0].Value, sql[part[0].End..part[^1].End].Trim()));
            }
        }

        return new(table);
    }

    /// <summary>
    /// Names the columns that tell rows apart, where the database's primary key or <c>id</c> does not.
    /// </summary>
    public TableBuilder PrimaryKey(params string[] columns) => new(Definition with { PrimaryKey = columns });

    /// <summary>Names a way to a row's parent, for patterns such as <c>{{name.column}}</c>.</summary>
    /// <param name="name">The name in patterns.</param>
    /// <param name="table">The parent's table.</param>
    /// <param name="foreignKey">This table's column that holds the parent's value.</param>
    /// <param name="references">The parent's column; its first key column by default.</param>
    public TableBuilder BelongsTo(string name, string table, string foreignKey, string? references = null) =>
        new(Definition with
        {
            Relations = LatticeBuilder.Put(
                Definition.Relations,
                relation => SqlName.Same(relation.Name, name),
                _ => new Relation(name, table, foreignKey, references)),
        });

    /// <summary>Keeps columns out of every file. The application still reads and writes them.</summary>
    public TableBuilder Hidden(params string[] columns) =>
        new(Definition with { Hidden = [.. Definition.Hidden, .. columns] });

    /// <summary>Keeps its rows out of every context, as <see cref="ContextBuilder.Protected"/> does.</summary>
    public TableBuilder Protected() => new(Definition with { IsProtected = true });

    /// <summary>Stores text encrypted: in these columns or, with none, in all but the key and the timestamps.</summary>
    public TableBuilder Encrypted(params string[] columns) =>
        new(Definition with { Encrypted = new(columns.Length == 0 ? null : columns) });

    /// <summary>Enters the application's own writes in the history, as agents' always are.</summary>
    public TableBuilder History() => new(Definition with { History = true });

    /// <summary>Lists the table's live rows in a file.</summary>
    /// <param name="path">The path under the output folder.</param>
    /// <param name="template">How the rows become text; <see cref="Template.List"/> by default.</param>
    /// <param name="filter">Chooses among the rows.</param>
    /// <param name="maxRows">Shows no more rows than this, and says how many there are.</param>
    /// <param name="decrypt">Whether encrypted values are shown.</param>
    public TableBuilder File(
        string path,
        Template? template = null,
        Func<IReadOnlyList<Row>, IEnumerable<Row>>? filter = null,
        int? maxRows = null,
        bool decrypt = false) => new(Definition with
        {
            File = new ListingDefinition(path, template ?? Template.List)
            {
                Filter = filter,
                MaxRows = ContextBuilder.Positive(maxRows),
                Decrypt = decrypt,
            },
        });

    /// <summary>Lists the table's live rows in a file, whose text a callback gives.</summary>
    public TableBuilder File(string path, Func<IReadOnlyList<Row>, string> render) => File(path, Template.From(render));

    /// <summary>Cuts the table's file to a budget, at four characters a token, and says so in a footer.</summary>
    public TableBuilder TokenBudget(int tokens)
    {
        var budget = ContextBuilder.Positive(tokens);
        return Select(selection => selection with { TokenBudget = budget });
    }

    /// <summary>Keeps within the budget the rows with a column's highest values, and not the first ones.</summary>
    public TableBuilder PrioritizeBy(string column) =>
        Select(selection => selection with { PriorityColumn = column, Priority = null });

    /// <summary>Keeps within the budget the rows that a comparison puts first.</summary>
    public TableBuilder PrioritizeBy(Comparison<Row> comparison) =>
        Select(selection => selection with { PriorityColumn = null, Priority = comparison });

    /// <summary>Keeps in the table's file only the rows that bear on <see cref="Lattice.TaskContext"/>.</summary>
    public TableBuilder RelevanceFilter(Func<Row, string, bool> isRelevant) =>
        Select(selection => selection with { Relevance = isRelevant });

    /// <summary>Adds a step that transforms the file's rows, after the filters and before the budget.</summary>
    public TableBuilder Enrich(Func<IReadOnlyList<Row>, IEnumerable<Row>> step) =>
        Select(selection => selection with { Enrich = [.. selection.Enrich, step] });

    /// <summary>
    /// Adds <c>_reward_total</c> and <c>_reward_count</c>, and lists the best rewarded rows first in the table's file.
    /// </summary>
    /// <param name="pruneBelow">A pass soft-deletes the rewarded rows with a lower mean.</param>
    public TableBuilder Rewards(double? pruneBelow = null) => new(Definition with { Rewards = new(pruneBelow) });

    /// <summary>Makes the table searchable by the words in some columns or, with none, in all that hold text.</summary>
    public TableBuilder Keywords(params string[] fields) =>
        new(Definition with { Search = Definition.Search with { KeywordFields = fields, IsLeftOut = false } });

    /// <summary>Makes it searchable by meaning, through <see cref="LatticeOptions.Embedder"/>.</summary>
    /// <param name="fields">The columns or, with none, all that hold text.</param>
    public TableBuilder Embeddings(params string[] fields) => Embeddings(fields, model: null);

    /// <summary>Makes it searchable by meaning, through a model of your own.</summary>
    /// <param name="fields">The columns or, with none, all that hold text.</param>
    /// <param name="generator">The model, which stays yours to dispose. Its metadata tell it from others.</param>
    public TableBuilder Embeddings(
        IReadOnlyList<string> fields, IEmbeddingGenerator<string, Embedding<float>> generator) =>
        Embeddings(fields, new GeneratorModel(generator));

    /// <summary>Makes it searchable by meaning, through a service to which its text is sent.</summary>
    /// <param name="fields">The columns or, with none, all that hold text.</param>
    /// <param name="endpoint">The service.</param>
    public TableBuilder Embeddings(IReadOnlyList<string> fields, ModelEndpoint endpoint) =>
        Embeddings(fields, new EndpointModel(endpoint));

    /// <summary>Makes it searchable by meaning, through a function of your own.</summary>
    /// <param name="fields">The columns or, with none, all that hold text.</param>
    /// <param name="modelName">Change it when the function changes, and all text is embedded again.</param>
    /// <param name="embed">Gives a text's vector.</param>
    public TableBuilder Embeddings(
        IReadOnlyList<string> fields, string modelName, Func<string, CancellationToken, Task<float[]>> embed) =>
        Embeddings(fields, new FunctionModel(modelName, embed));

    private static bool IsConstraint(SqlToken first) =>
        first.Kind == SqlTokenKind.Word
        && first.Value.ToUpperInvariant() is "CONSTRAINT" or "PRIMARY" or "UNIQUE" or "CHECK" or "FOREIGN";

    private static TableDefinition WithColumn(TableDefinition table, ColumnDefinition column) => table with
    {
        Columns = LatticeBuilder.Put(table.Columns, other => SqlName.Same(other.Name, column.Name), _ => column),
    };

    private TableBuilder Select(Func<Selection, Selection> change) =>
        new(Definition with { Selection = change(Definition.Selection) });

    private TableBuilder Embeddings(IReadOnlyList<string> fields, EmbeddingModel? model) =>
        new(Definition with { Search = Definition.Search with { EmbeddingFields = fields, Model = model } });
}
