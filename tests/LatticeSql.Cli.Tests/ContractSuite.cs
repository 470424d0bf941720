namespace LatticeSql.Cli.Tests;

// These classes run once as they are, on SQLite, and once more from here.
[OnPostgres]
public sealed class WritebackTestsOnPostgres : WritebackTests;

[OnPostgres]
public sealed class HistoryCommandTestsOnPostgres : HistoryCommandTests;

[OnPostgres]
public sealed class ImportCommandTestsOnPostgres : ImportCommandTests;

[OnPostgres]
public sealed class KnowledgeReferenceTestsOnPostgres : KnowledgeReferenceTests;

[OnPostgres]
public sealed class WorkerCrashTestsOnPostgres : WorkerCrashTests;

[OnPostgres]
public sealed class StoredFormatTestsOnPostgres : StoredFormatTests;
