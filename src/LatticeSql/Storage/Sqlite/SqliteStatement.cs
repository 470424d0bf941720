using System.Text;
using SQLitePCL;
using static SQLitePCL.raw;

namespace LatticeSql.Storage.Sqlite;

/// <summary>A prepared statement. Disposing a cached one only makes it ready for its next use.</summary>
internal sealed class SqliteStatement(SqliteLink link, sqlite3_stmt handle) : IDisposable
{
    private const int TimesPreparedAgain = 5;

    private readonly int _parameterCount = sqlite3_bind_parameter_count(handle);
    private RowShape? _shape;
    private int _shapeGeneration;
    private bool _isShapeChecked;

    public bool InUse { get; set; } = true;

    public bool IsCached { get; set; }

    public int ParameterCount => _parameterCount;

    public bool OnlyReads => sqlite3_stmt_readonly(handle) != 0;

    /// <summary>The statement's first keyword, in capitals.</summary>
    public string Verb => field ??=
        SqlLexer.Tokens(sqlite3_sql(handle).utf8_to_string()).First(token => !token.IsSymbol(';')).Value
            .ToUpperInvariant();

    public void Bind(params ReadOnlySpan<object?> arguments)
    {
        if (arguments.Length != _parameterCount)
        {
            throw new DatabaseException(
                DatabaseFailure.Statement,
                $"The SQL has {_parameterCount} parameters, but {arguments.Length} values were given.");
        }

        for (var i = 0; i < arguments.Length; i++)
        {
            BindAt(i + 1, arguments[i]);
        }
    }

    public void BindByName(Row values)
    {
        for (var i = 1; i <= _parameterCount; i++)
        {
            var name = sqlite3_bind_parameter_name(handle, i).utf8_to_string() ?? "?";
            var position = values.Shape.IndexOfMember(name[1..]);
            if (position < 0 || name[0] == '?')
            {
                throw new DatabaseException(
                    DatabaseFailure.Statement,
                    $"The SQL parameter {name} has no value. {Spelling.Suggest(name[1..], values.Shape.Names)}");
            }

            BindAt(i, SqlValue.From(values.Cells[position], name));
        }
    }

    /// <summary>Moves to the next row, and says whether there is one.</summary>
    public bool Step() => sqlite3_step(handle) switch
    {
        SQLITE_ROW => true,
        SQLITE_DONE => false,
        _ => throw link.LastError(),
    };

    public void Finish()
    {
        while (Step())
        {
        }
    }

    public Row ReadRow()
    {
        var shape = _isShapeChecked ? _shape! : CheckShape();
        var cells = new object?[shape.Names.Length];
        for (var i = 0; i < cells.Length; i++)
        {
            cells[i] = Value(i);
        }

        return new Row(shape, cells);
    }

    public object? Value(int column) => sqlite3_column_type(handle, column) switch
    {
        SQLITE_TEXT => Text(column),
        SQLITE_INTEGER => SqlValue.Box(Integer(column)),
        SQLITE_FLOAT => Real(column),
        SQLITE_BLOB => Bytes(column).ToArray(),
        _ => null,
    };

    public string Text(int column)
    {
        if (link.IsUtf16)
        {
            // This converts the value in place. What it returns would end at the first NUL.
            _ = sqlite3_column_text(handle, column);
        }

        return Encoding.UTF8.GetString(Bytes(column));
    }

    public long Integer(int column) => sqlite3_column_int64(handle, column);

    public double Real(int column) => sqlite3_column_double(handle, column);

    /// <summary>SQLite's own memory, good until the next step.</summary>
    public ReadOnlySpan<byte> Bytes(int column) => sqlite3_column_blob(handle, column);

    public void Evict()
    {
        IsCached = false;
        if (!InUse)
        {
            handle.Dispose();
        }
    }

    public void Dispose()
    {
        InUse = _isShapeChecked = false;
        if (IsCached)
        {
            // The result repeats the failure of the last step, which has been thrown already.
            _ = sqlite3_reset(handle);
        }
        else
        {
            handle.Dispose();
        }
    }

    private void BindAt(int index, object? value) => link.Check(value switch
    {
        null => sqlite3_bind_null(handle, index),
        string text => sqlite3_bind_text(handle, index, text),
        long integer => sqlite3_bind_int64(handle, index, integer),
        double real => sqlite3_bind_double(handle, index, real),
        byte[] blob => sqlite3_bind_blob(handle, index, blob),
        _ => throw new ArgumentException($"A {value.GetType().Name} is not a stored kind of value.", nameof(value)),
    });

    // SQLite compiles a statement again after a change to the schema, and SELECT * may then have other columns.
    private RowShape CheckShape()
    {
        var generation = sqlite3_stmt_status(handle, TimesPreparedAgain, 0);
        if (_shape is null || generation != _shapeGeneration)
        {
            var names = new string[sqlite3_column_count(handle)];
            for (var i = 0; i < names.Length; i++)
            {
                names[i] = sqlite3_column_name(handle, i).utf8_to_string();
            }

            (_shape, _shapeGeneration) = (new RowShape(names), generation);
        }

        _isShapeChecked = true;
        return _shape;
    }
}
