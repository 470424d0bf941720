using LatticeSql.Schema;

namespace LatticeSql.Config.Sections;

/// <summary><c>encrypted</c>, on an entity or a context.</summary>
internal static class EncryptedReader
{
    private static readonly Shape Keys = new("encryptedColumns", "columns");

    public static EncryptedColumns? Read(Setting? setting) => setting switch
    {
        null => null,
        { IsMap: true } => new EncryptedColumns(setting.As(Keys).Required("columns").Names()),
        { IsList: true } => new EncryptedColumns(setting.Names()),
        { IsFlag: true } => setting.Flag() ? new EncryptedColumns(Names: null) : null,
        _ => throw setting.Error("Expected true, false or a list of columns, as in [token]."),
    };
}
