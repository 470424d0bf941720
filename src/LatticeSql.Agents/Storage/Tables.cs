namespace LatticeSql.Agents.Storage;

/// <summary>The stored format. Money is in billionths of a dollar, and times are UTC text that sorts.</summary>
internal static class Tables
{
    public const string Agent = "bot_agent";
    public const string Task = "bot_task";
    public const string Run = "bot_run";
    public const string Transcript = "bot_transcript";
    public const string Memory = "bot_memory";
    public const string Cost = "bot_cost_event";
    public const string Spend = "bot_spend";
    public const string Alert = "bot_budget_alert";
    public const string Workflow = "bot_workflow";
    public const string WorkflowRun = "bot_workflow_run";
    public const string Schedule = "bot_schedule";
    public const string Activity = "bot_activity_log";
    public const string User = "bot_user";
    public const string Identity = "bot_user_identity";
    public const string Session = "bot_session";
    public const string Secret = "bot_secret";
    public const string Message = "bot_message";
    public const string Notification = "bot_notification";
    public const string Listener = "bot_listener";
    public const string Connector = "bot_connector";

    public const string Lifetime = "created_at TEXT, updated_at TEXT, deleted_at TEXT";

    private const int Version = 1;
    private const string Defined = $"definition_json TEXT NOT NULL, is_configured INTEGER NOT NULL, {Lifetime}";
    private const string Falling = "due_at TEXT, holder TEXT, failures INTEGER NOT NULL DEFAULT 0, error TEXT";

    private const string Addressed = "channel TEXT NOT NULL, conversation TEXT NOT NULL, peer TEXT NOT NULL, " +
        "thread TEXT, status TEXT NOT NULL, created_at TEXT NOT NULL";

    private static readonly string[] Audited = [Agent, Task, Workflow, Schedule, User, Secret];

    // A UNIQUE that ends in the table's key is there for its index.
    public static LatticeBuilder Define(LatticeBuilder builder) => Outside(People(Money(Plans(Work(builder)))))
        .Format("agents", Version)
        .Options(options => options with { AuditTables = [.. options.AuditTables, .. Audited] });

    private static LatticeBuilder Work(LatticeBuilder builder) => builder
        .Add(
            Agent,
            "slug TEXT PRIMARY KEY, name TEXT NOT NULL, role TEXT, adapter TEXT NOT NULL, model TEXT",
            $"budget_nanos INTEGER, is_paused INTEGER NOT NULL DEFAULT 0, {Defined}")
        .ManagedTable(
            Task,
            table => table.PrimaryKey("id").Columns(
                "number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, agent TEXT NOT NULL, status TEXT NOT NULL",
                "priority INTEGER NOT NULL, purpose TEXT, parent_id TEXT, depth INTEGER NOT NULL",
                "max_retries INTEGER, failures INTEGER NOT NULL DEFAULT 0, losses INTEGER NOT NULL DEFAULT 0",
                "retry_at TEXT, workflow_run_id TEXT, step TEXT, follow_up_agent TEXT, follow_up_template TEXT",
                $"channel TEXT NOT NULL DEFAULT '', finished_at TEXT, {Lifetime}",
                "title TEXT NOT NULL, error TEXT, description TEXT, context TEXT, result TEXT",
                "UNIQUE (workflow_run_id, step), UNIQUE (agent, status, priority, number)",
                "UNIQUE (status, retry_at, number), UNIQUE (agent, channel, finished_at, number)"),
            sanitize: true)

        // While it runs, holds is its agent. So the database itself refuses a second run of one agent.
        .Add(
            Run,
            "id TEXT PRIMARY KEY, task_id TEXT NOT NULL, agent TEXT NOT NULL, status TEXT NOT NULL, holds TEXT UNIQUE",
            "worker TEXT NOT NULL, lease_until TEXT NOT NULL, started_at TEXT NOT NULL, finished_at TEXT, error TEXT",
            "UNIQUE (task_id, started_at, id)")
        .Add(
            Transcript,
            "run_id TEXT NOT NULL, number INTEGER NOT NULL, kind TEXT NOT NULL, source TEXT, created_at TEXT NOT NULL",
            "content TEXT NOT NULL, PRIMARY KEY (run_id, number)")
        .Add(
            Activity,
            "id INTEGER PRIMARY KEY, created_at TEXT NOT NULL, event TEXT NOT NULL, agent TEXT, subject TEXT",
            "summary TEXT")
        .Table(Memory, table => table.Keywords("content").Columns(
            $"id INTEGER PRIMARY KEY, agent TEXT NOT NULL, content TEXT NOT NULL, {Lifetime}, UNIQUE (agent, id)"));

    private static LatticeBuilder Plans(LatticeBuilder builder) => builder
        .Add(Workflow, $"slug TEXT PRIMARY KEY, {Defined}")
        .Add(
            WorkflowRun,
            "id TEXT PRIMARY KEY, workflow TEXT NOT NULL, status TEXT NOT NULL, error TEXT, created_at TEXT NOT NULL",
            "finished_at TEXT, variables_json TEXT NOT NULL, definition_json TEXT NOT NULL, UNIQUE (created_at, id)")
        .Add(
            Schedule,
            $"slug TEXT PRIMARY KEY, next_at TEXT, last_at TEXT, is_paused INTEGER NOT NULL DEFAULT 0, {Defined}",
            "UNIQUE (next_at, slug)");

    private static LatticeBuilder Money(LatticeBuilder builder) => builder
        .Add(
            Cost,
            "id INTEGER PRIMARY KEY, agent TEXT NOT NULL, run_id TEXT, model TEXT NOT NULL, state TEXT NOT NULL",
            "nanos INTEGER NOT NULL, held_nanos INTEGER NOT NULL DEFAULT 0, created_at TEXT NOT NULL",
            "input_tokens INTEGER NOT NULL DEFAULT 0, output_tokens INTEGER NOT NULL DEFAULT 0",
            "cache_read_tokens INTEGER NOT NULL DEFAULT 0, cache_write_tokens INTEGER NOT NULL DEFAULT 0",
            "UNIQUE (state, id), UNIQUE (run_id, id)")
        .Add(
            Spend,
            "day TEXT NOT NULL, agent TEXT NOT NULL, model TEXT NOT NULL, calls INTEGER NOT NULL",
            "nanos INTEGER NOT NULL, estimated_nanos INTEGER NOT NULL, unpriced_calls INTEGER NOT NULL",
            "dearest_nanos INTEGER NOT NULL, PRIMARY KEY (day, agent, model), UNIQUE (agent, day, model)")
        .Add(
            Alert,
            "month TEXT NOT NULL, agent TEXT NOT NULL, event TEXT NOT NULL, limit_nanos INTEGER NOT NULL",
            "PRIMARY KEY (month, agent, event, limit_nanos)");

    // Protection empties a relation to these tables. Hidden columns also stay out of a source's own SQL.
    private static LatticeBuilder People(LatticeBuilder builder) => builder
        .ManagedTable(
            User,
            table => table.Protected().Hidden("name", "email", "email_key", "role", "org").Columns(
                "id TEXT PRIMARY KEY, name TEXT NOT NULL, email TEXT, email_key TEXT UNIQUE, role TEXT, org TEXT",
                Lifetime),
            sanitize: true)
        .ManagedTable(Identity, table => table.Protected().Hidden("external_id").Columns(
            "channel TEXT NOT NULL, external_id TEXT NOT NULL, user_id TEXT NOT NULL, is_verified INTEGER NOT NULL",
            "PRIMARY KEY (channel, external_id), UNIQUE (user_id, channel, external_id)"))
        .ManagedTable(Session, table => table.Protected().Hidden("peer", "state").Columns(
            "agent TEXT NOT NULL, channel TEXT NOT NULL, peer TEXT NOT NULL, state TEXT NOT NULL",
            "saves INTEGER NOT NULL, created_at TEXT NOT NULL, updated_at TEXT NOT NULL",
            "PRIMARY KEY (agent, channel, peer)"))
        .ManagedTable(Secret, table => table.Protected().Encrypted("value").Hidden("name", "value").Columns(
            "id TEXT PRIMARY KEY, name TEXT NOT NULL, environment TEXT NOT NULL, value TEXT, version INTEGER NOT NULL",
            $"expires_at TEXT, rotation_days INTEGER, {Lifetime}, UNIQUE (name, environment)"));

    private static LatticeBuilder Outside(LatticeBuilder builder) => builder
        .ManagedTable(
            Message,
            table => table.Protected().Hidden("conversation", "peer", "sender", "sender_name", "user_id").Columns(
                $"number INTEGER PRIMARY KEY, {Addressed}, external_id TEXT, task_id TEXT UNIQUE, agent TEXT",
                "sender TEXT NOT NULL, sender_name TEXT NOT NULL, user_id TEXT NOT NULL, wants_reply INTEGER NOT NULL",
                "text TEXT NOT NULL, files_json TEXT, UNIQUE (channel, external_id), UNIQUE (agent, number)",
                "UNIQUE (channel, conversation, number), UNIQUE (channel, sender, created_at, number)"),
            sanitize: true)
        .ManagedTable(
            Notification,
            table => table.Protected().PrimaryKey("id").Hidden("conversation", "peer").Columns(
                $"number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, {Addressed}, reply_to TEXT, task_id TEXT",
                $"{Falling}, parts_sent INTEGER NOT NULL DEFAULT 0, message_id TEXT",
                "text TEXT NOT NULL, file_name TEXT, file BLOB, UNIQUE (due_at, number), UNIQUE (status, number)",
                "UNIQUE (channel, conversation, status, number)"),
            sanitize: true)
        .Add(
            Listener,
            "id TEXT PRIMARY KEY, channel TEXT NOT NULL, is_healthy INTEGER NOT NULL, detail TEXT NOT NULL",
            "reported_at TEXT NOT NULL")
        .Add(Connector, $"name TEXT PRIMARY KEY, cursor TEXT, synced_at TEXT, {Falling}");

    private static LatticeBuilder Add(this LatticeBuilder builder, string name, params string[] columns) =>
        builder.ManagedTable(name, table => table.Columns(columns), sanitize: true);
}
