namespace LatticeSql.Postgres.Values;

/// <summary>The numbers of the built-in types that are more than text to Lattice.</summary>
internal static class TypeIds
{
    public const uint Bool = 16;
    public const uint Bytea = 17;
    public const uint Name = 19;
    public const uint Int8 = 20;
    public const uint Int2 = 21;
    public const uint Int4 = 23;
    public const uint Text = 25;
    public const uint Float4 = 700;
    public const uint Float8 = 701;
    public const uint Char = 1042;
    public const uint Varchar = 1043;
    public const uint Date = 1082;
    public const uint Timestamp = 1114;
    public const uint TimestampTz = 1184;
    public const uint Numeric = 1700;
    public const uint Uuid = 2950;

    public static bool IsKnownScalar(uint type) => type is (>= Bool and <= Int2) or Int4 or Text or Float4 or Float8
        or Char or Varchar or Date or Timestamp or TimestampTz or Numeric or Uuid;
}
