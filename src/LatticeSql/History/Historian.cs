using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.History;

/// <summary>Who makes a write, and why.</summary>
internal sealed record Author(string Source, string? Reason);

/// <summary>
/// Enters writes in the history, in their own transaction. Rows are entered as they are stored, so an encrypted value
/// stays encrypted.
/// </summary>
internal sealed class Historian(Transactions transactions, TimeProvider clock)
{
    public const string Table = "_lattice_history";

    /// <summary>The source of every change to a managed table, by which any process knows not to undo it.</summary>
    public const string Package = "package";

    private const string Application = "application";

    private readonly AsyncLocal<Author?> _author = new();
    private volatile bool _isFormatChecked;
    private volatile object? _checkedIn;

    // With AUTOINCREMENT an id is never given again, even after the whole history has been trimmed.
    public static OwnTables Tables { get; } = new("history", 1, Table, $"""
        CREATE TABLE IF NOT EXISTS {Table} (
          id INTEGER PRIMARY KEY AUTOINCREMENT, tbl TEXT NOT NULL, key TEXT NOT NULL, op TEXT NOT NULL,
          source TEXT NOT NULL, reason TEXT, before TEXT, after TEXT, at TEXT NOT NULL, undone_by INTEGER);
        CREATE INDEX IF NOT EXISTS {Table}_row ON {Table} (tbl, key);
        """);

    /// <summary>
    /// Who makes the writes that the calling async method awaits. While it is set, every table has a history.
    /// </summary>
    public Author? Author
    {
        get => _author.Value;
        set => _author.Value = value;
    }

    public bool Follows(TableModel table) => table.HasHistory || Author is not null;

    /// <summary>Runs a write of one row, between two looks at that row if it is to be recorded.</summary>
    /// <param name="table">The table.</param>
    /// <param name="key">The row's key beforehand, or null for a new row.</param>
    /// <param name="values">What stands for the new row of a table without a key.</param>
    /// <param name="write">Gives the row's key afterwards, or null if it changed nothing.</param>
    /// <param name="cancellationToken">Cancels it.</param>
    public ValueTask<Row?> AroundAsync(
        TableModel table, Row? key, Row? values, Func<ValueTask<Row?>> write, CancellationToken cancellationToken)
    {
        if (!Follows(table))
        {
            return write();
        }

        return transactions.IsInside ? ObserveAsync(table, key, values, write, cancellationToken) : new(AloneAsync());

        Task<Row?> AloneAsync() => transactions.WriteAsync(
            _ => ObserveAsync(table, key, values, write, cancellationToken).AsTask(), cancellationToken);
    }

    public async ValueTask RecordAsync(TableModel table, Row? before, Row? after, CancellationToken cancellationToken)
    {
        var (author, imageBefore, imageAfter) = (Author, RowImage.Write(before), RowImage.Write(after));
        if ((after ?? before) is not { } row || (author is null && imageBefore == imageAfter))
        {
            return;
        }

        var op = OperationOf(table, before, after);
        var source = table.IsManaged ? Package : author?.Source ?? Application;
        var entry = new Command(
            $"INSERT INTO {Table} (tbl, key, op, source, reason, before, after, at) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            [
                table.Name, TableModel.Describe(table.KeyOf(row)), op, source,
                ValueText.WithoutNul(author?.Reason),
                imageBefore, imageAfter, ValueText.Timestamp(clock.GetUtcNow()),
            ]);
        using var lease = await transactions.RentAsync(forWriting: true, cancellationToken);
        try
        {
            if (_isFormatChecked || _checkedIn == transactions.Identity)
            {
                await lease.Session.ExecuteAsync(entry, cancellationToken);
                return;
            }
        }
        catch (DatabaseException error) when (error.Failure == DatabaseFailure.Statement)
        {
            // Somebody has dropped the table.
            _isFormatChecked = false;
        }

        await Tables.EnsureAsync(lease.Session, transactions.Database, cancellationToken);
        await lease.Session.ExecuteAsync(entry, cancellationToken);

        // Until the commit, only this transaction is sure to have the table.
        _checkedIn = transactions.Identity;
        await transactions.AfterCommitAsync(() => Task.FromResult(_isFormatChecked = true));
    }

    /// <summary>A row as it is stored, or null.</summary>
    public ValueTask<Row?> ReadAsync(TableModel table, Row key, CancellationToken cancellationToken) =>
        FirstAsync(table.SelectByKey(key), cancellationToken);

    /// <summary>The same, for a row that nobody else may change until the transaction ends.</summary>
    public ValueTask<Row?> HoldAsync(TableModel table, Row key, CancellationToken cancellationToken) =>
        FirstAsync(table.SelectForUpdate(key, transactions.Database.Dialect), cancellationToken);

    private async ValueTask<Row?> FirstAsync(Command select, CancellationToken cancellationToken)
    {
        using var lease = await transactions.RentAsync(forWriting: false, cancellationToken);
        return await lease.Session.QueryAsync(select, cancellationToken) is [var row, ..] ? row : null;
    }

    private async ValueTask<Row?> ObserveAsync(
        TableModel table, Row? key, Row? values, Func<ValueTask<Row?>> write, CancellationToken cancellationToken)
    {
        var before = key is null ? null : await HoldAsync(table, key, cancellationToken);
        if (await write() is not { } newKey)
        {
            return null;
        }

        var after = newKey.Count == 0
            ? values?.Without((column, _) => table.Encrypted.Contains(column))
            : await ReadAsync(table, newKey, cancellationToken);
        await RecordAsync(table, before, after, cancellationToken);
        return newKey;
    }

    private static string OperationOf(TableModel table, Row? before, Row? after) => (before, after) switch
    {
        (null, _) => "create",
        (_, null) => "delete",
        _ when table.DeletedAt is { } column && before.Find(column) is null && after.Find(column) is not null =>
            "delete",
        _ => "update",
    };
}
