using System.Text;
using LatticeSql.Postgres.Connecting;
using LatticeSql.Storage;
using Npgsql;
using NpgsqlTypes;

namespace LatticeSql.Postgres.Values;

/// <summary>What the server sent for some statements: rows of text, with the type of each column.</summary>
internal sealed record RawResult(RowShape Shape, uint[] Types, List<object?[]> Rows, long Changed)
{
    /// <summary>Sends everything in one round trip. Arguments have no type, and take that of their place.</summary>
    public static async ValueTask<RawResult> RunAsync(
        NpgsqlConnection connection,
        string before,
        List<Statement> statements,
        string after,
        CancellationToken cancellationToken)
    {
        var text = WellFormed(before + string.Concat(statements.Select(statement => statement.Text + "\n; ")) + after);
        await using var command = new NpgsqlCommand(text, connection)
        {
            AllResultTypesAreUnknown = true,
            CommandTimeout = 0,
        };
        foreach (var (name, value) in statements.SelectMany(all => all.Parameters).DistinctBy(pair => pair.Key))
        {
            var type = value is byte[]? NpgsqlDbType.Bytea : NpgsqlDbType.Unknown;
            command.Parameters.Add(new NpgsqlParameter(name, type)
            {
                Value = value switch { null => DBNull.Value, byte[] => value, _ => WellFormed(ValueText.Of(value)) },
            });
        }

        var result = new RawResult(RowShape.Empty, [], [], 0);
        await using var reader = await command.ExecuteReaderAsync(cancellationToken);
        do
        {
            result = reader.FieldCount == 0 ? result : await ReadAsync(reader, cancellationToken);
        }
        while (await reader.NextResultAsync(cancellationToken));
        return result with { Changed = Math.Max(0, reader.RecordsAffected) };
    }

    /// <summary>Half of a surrogate pair becomes U+FFFD, as on SQLite.</summary>
    public static string WellFormed(string text) => text.AsSpan().ContainsAnyInRange('\ud800', '\udfff')
        ? Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text))
        : text;

    private static async ValueTask<RawResult> ReadAsync(NpgsqlDataReader reader, CancellationToken cancellationToken)
    {
        var columns = Enumerable.Range(0, reader.FieldCount).ToArray();
        var result = new RawResult(
            new(Array.ConvertAll(columns, reader.GetName)), Array.ConvertAll(columns, reader.GetDataTypeOID), [], 0);
        while (await reader.ReadAsync(cancellationToken))
        {
            var cells = new object?[columns.Length];
            for (var i = 0; i < cells.Length; i++)
            {
                cells[i] = reader.IsDBNull(i) ? null : reader.GetString(i);
            }

            result.Rows.Add(cells);
        }

        return result;
    }
}
