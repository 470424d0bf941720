namespace LatticeSql.Storage;

/// <summary>SQL that users write, with their parameters.</summary>
internal static class RawSql
{
    public static Command ToCommand(string sql, object? parameters)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(sql);
        return parameters switch
        {
            null => new Command(sql) { IsRaw = true },
            CancellationToken =>
                throw new ArgumentException("Pass the token as cancellationToken.", nameof(parameters)),
            _ when parameters.GetType().IsPrimitive || SqlValue.TryFrom(parameters, out _) =>
                new Command(sql, [SqlValue.From(parameters, "?")]) { IsRaw = true },
            System.Collections.IList list =>
                new Command(sql, [.. list.Cast<object?>().Select(value => SqlValue.From(value, "?"))]) { IsRaw = true },
            _ => new Command(sql) { Named = Row.From(parameters), IsRaw = true },
        };
    }

    /// <summary>A quick test that errs only towards yes.</summary>
    public static bool MayChangeSchema(string sql) =>
        sql.Contains("ALTER", StringComparison.OrdinalIgnoreCase)
            || sql.Contains("DROP", StringComparison.OrdinalIgnoreCase);
}
