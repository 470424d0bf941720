namespace LatticeSql;

/// <summary>What an export did.</summary>
/// <param name="Documents">How many documents the folder has now.</param>
/// <param name="Files">The files that were written and removed, and the edited ones of which copies were kept.</param>
public sealed record NoteExport(int Documents, RenderResult Files);
