namespace LatticeSql;

/// <summary>Where a record came from. Each value is stored if the table has the column.</summary>
/// <param name="File">For <c>source_file</c>.</param>
/// <param name="Hash">For <c>source_hash</c>.</param>
/// <param name="OrgId">For <c>org_id</c>, when the row is inserted.</param>
public sealed record RecordSource(string? File = null, string? Hash = null, string? OrgId = null);
