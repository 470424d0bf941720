namespace LatticeSql.Tests.Postgres;

// These classes run once as they are, on SQLite, and once more from here.
[OnPostgres]
public sealed class ChangeStreamTestsOnPostgres : Changes.ChangeStreamTests;

[OnPostgres]
public sealed class UndoTestsOnPostgres : History.UndoTests;

[OnPostgres]
public sealed class SecrecyTestsOnPostgres : Hosting.SecrecyTests;

[OnPostgres]
public sealed class ToolTestsOnPostgres : Hosting.ToolTests;

[OnPostgres]
public sealed class FormTestsOnPostgres : Import.FormTests;

[OnPostgres]
public sealed class ImportTestsOnPostgres : Import.ImportTests;

[OnPostgres]
public sealed class SeedTestsOnPostgres : Import.SeedTests;

[OnPostgres]
public sealed class PackTestsOnPostgres : Packs.PackTests;

[OnPostgres]
public sealed class SecretTestsOnPostgres : Rendering.SecretTests;

[OnPostgres]
public sealed class SourceTestsOnPostgres : Rendering.SourceTests;

[OnPostgres]
public sealed class SelectionTestsOnPostgres : Rendering.SelectionTests;

[OnPostgres]
public sealed class ReportTestsOnPostgres : Reports.ReportTests;

[OnPostgres]
public sealed class TableTestsOnPostgres : Schema.TableTests;

[OnPostgres]
public sealed class KeywordTestsOnPostgres : Search.KeywordTests;

[OnPostgres]
public sealed class SemanticTestsOnPostgres : Search.SemanticTests;

[OnPostgres]
public sealed class IndexTestsOnPostgres : Search.IndexTests;

[OnPostgres]
public sealed class PageTestsOnPostgres : Server.PageTests;

[OnPostgres]
public sealed class QueryTestsOnPostgres : Storage.QueryTests;

[OnPostgres]
public sealed class RawSqlTestsOnPostgres : Storage.RawSqlTests;

[OnPostgres]
public sealed class TransactionTestsOnPostgres : Storage.TransactionTests;

[OnPostgres]
public sealed class TypedRowTestsOnPostgres : Storage.TypedRowTests;

[OnPostgres]
public sealed class HistoryTestsOnPostgres : Sync.HistoryTests;

[OnPostgres]
public sealed class IncrementalTestsOnPostgres : Sync.IncrementalTests;

[OnPostgres]
public sealed class WatcherTestsOnPostgres : Sync.WatcherTests;

[OnPostgres]
public sealed class MergeTestsOnPostgres : Writeback.Edits.MergeTests;

[OnPostgres]
public sealed class ExactlyOnceTestsOnPostgres : Writeback.Entries.ExactlyOnceTests;

[OnPostgres]
public sealed class LoopTestsOnPostgres : Writeback.Entries.LoopTests;

[OnPostgres]
public sealed class AdoptionTestsOnPostgres : Writeback.Entries.AdoptionTests;

[OnPostgres]
public sealed class CustomWritebackTestsOnPostgres : Writeback.Entries.CustomWritebackTests;

[OnPostgres]
public sealed class PolicyTestsOnPostgres : Writeback.Policy.PolicyTests;

[OnPostgres]
public sealed class EncryptionTestsOnPostgres : Writes.EncryptionTests;

[OnPostgres]
public sealed class HookTestsOnPostgres : Writes.HookTests;

[OnPostgres]
public sealed class NaturalKeyTestsOnPostgres : Writes.NaturalKeyTests;

[OnPostgres]
public sealed class RewardTestsOnPostgres : Writes.RewardTests;

[OnPostgres]
public sealed class WriteTestsOnPostgres : Writes.WriteTests;

[OnPostgres]
public sealed class DocumentTestsOnPostgres : Knowledge.DocumentTests;

[OnPostgres]
public sealed class GraphTestsOnPostgres : Knowledge.GraphTests;

[OnPostgres]
public sealed class ExportTestsOnPostgres : Knowledge.ExportTests;

[OnPostgres]
public sealed class QueueTestsOnPostgres : Agents.QueueTests;

[OnPostgres]
public sealed class PipelineTestsOnPostgres : Channels.PipelineTests;

[OnPostgres]
public sealed class OutboxTestsOnPostgres : Channels.OutboxTests;

[OnPostgres]
public sealed class SyncTestsOnPostgres : Connectors.SyncTests;

[OnPostgres]
public sealed class WorkerTestsOnPostgres : Agents.WorkerTests;

[OnPostgres]
public sealed class BudgetTestsOnPostgres : Agents.BudgetTests;

[OnPostgres]
public sealed class WorkflowTestsOnPostgres : Agents.WorkflowTests;

[OnPostgres]
public sealed class ScheduleTestsOnPostgres : Agents.ScheduleTests;

[OnPostgres]
public sealed class PrivacyTestsOnPostgres : Agents.PrivacyTests;
