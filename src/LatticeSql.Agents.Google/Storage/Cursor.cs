using System.Text.Json;

namespace LatticeSql.Agents.Google;

/// <summary>How far a connector has come.</summary>
/// <param name="Scope">What it syncs. If that changes, the cursor is worth nothing.</param>
/// <param name="Generation">Marks the rows that have been seen since the last full sync began.</param>
/// <param name="IsFull">Whether that full sync is still under way.</param>
/// <param name="Position">Google's name for the moment after which changes are wanted.</param>
/// <param name="Page">The next page of the listing that is under way.</param>
internal sealed record Cursor(string Scope, string Generation, bool IsFull, string? Position, string? Page)
{
    public static Cursor Begin(string scope, string? position) =>
        new(scope, $"{Guid.NewGuid():N}"[..12], IsFull: true, position, null);

    public static Cursor? Read(string? text, string scope) =>
        text is ['{', ..] && JsonSerializer.Deserialize<Cursor>(text) is { } cursor && cursor.Scope == scope
            ? cursor
            : null;

    public override string ToString() => JsonSerializer.Serialize(this);
}
