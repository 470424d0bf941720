using System.Collections.Concurrent;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Writes;

/// <summary>Encrypts the values of a write that its table keeps encrypted.</summary>
internal sealed class Sealer(Cipher cipher)
{
    private readonly ConcurrentDictionary<string, bool> _tablesThatTheKeyOpens = new();

    /// <summary>The values as they are stored.</summary>
    public ValueTask<object?[]> SealAsync(Session session, Draft draft, CancellationToken cancellationToken) =>
        draft.Table.Encrypted.Count == 0
            ? new(draft.Columns.ToStored(draft.Values.Cells))
            : EncryptAsync(session, draft, cancellationToken);

    private async ValueTask<object?[]> EncryptAsync(Session session, Draft draft, CancellationToken cancellationToken)
    {
        var table = draft.Table;
        object?[] cells = [.. draft.Values.Cells];
        for (var i = 0; i < cells.Length; i++)
        {
            var column = draft.Values.Shape.Names[i];
            if (cells[i] is string { Length: > 0 } text && table.Encrypted.Contains(column))
            {
                await VerifyKeyAsync(session, table, cancellationToken);
                cells[i] = cipher.Encrypt(text, $"'{table.Name}.{column}'");
            }
        }

        return draft.Columns.ToStored(cells);
    }

    // A write with the wrong key would succeed, and leave a table that no one key can read.
    public async ValueTask VerifyKeyAsync(Session session, TableModel table, CancellationToken cancellationToken)
    {
        if (_tablesThatTheKeyOpens.ContainsKey(table.Name))
        {
            return;
        }

        foreach (var column in table.Encrypted)
        {
            var stored = table.Qualify(column);
            var sample = new Command(
                $"SELECT {stored} FROM {table.Quoted} WHERE substr(CAST({stored} AS TEXT), 1, 4) = ? LIMIT 1",
                Cipher.Prefix);
            if (await session.ScalarAsync(sample, cancellationToken) is string text)
            {
                cipher.Decrypt(text, $"'{table.Name}.{column}'");
                break;
            }
        }

        _tablesThatTheKeyOpens[table.Name] = true;
    }
}
