using LatticeSql.Config;
using LatticeSql.Rendering;
using LatticeSql.Schema;

namespace LatticeSql.Tests.Config;

/// <summary>Parses configs, or a part of one inside the least that must stand around it.</summary>
internal static class Configs
{
    /// <summary>A config that uses every key which the loader reads.</summary>
    public const string Everything = """
        db: app.db
        name: Everything
        tracking: scan
        wal: false
        busyTimeout: 250
        limits:
          configBytes: 100000
          configDepth: 20
          configNodes: 5000
          liquidSteps: 99
          entryBytes: 512
          editedFileBytes: 2048
          messageBytes: 65536
          answerCharacters: 4000
        mcp: { entity: builder, allow: { task: { ops: update, own: agent_id } } }
        historyDays: 30
        writeback:
          - files: people/agents/*/SESSION.md
            allow: { task: { ops: [create, update], columns: [title], own: agent_id }, skill: {} }
            log: { table: note, own: agent_id }
            format: headings
            types: [idea]
            aliases: { thought: idea }
            guide: HOW.md
        security:
          sanitize: false
          auditTables: [task]
          fieldLimits: { notes: 50 }
          encryptionKey: "${KEY:-open sesame}"
          ignoreUnknownColumns: true
        migrations: [{ version: 1, sql: SELECT 1 }]
        entities:
          task:
            description: Work
            history: true
            fields:
              id: { type: uuid, primaryKey: true }
              title: { type: text, required: true, default: none, hidden: false }
              agent_id: { type: uuid, ref: agent }
              notes: text
            primaryKey: id
            relations: { owner: { type: belongsTo, table: agent, foreignKey: agent_id, references: id } }
            hidden: [notes]
            encrypted: { columns: [notes] }
            outputFile: TASKS.md
            render: { template: default-list, formatRow: "{{title}}", heading: Tasks, columns: [title] }
            maxRows: 5
            decrypt: true
            tokenBudget: 100
            prioritizeBy: title
            rewardTracking: true
            pruneBelow: 0.3
            fts: { fields: [title] }
            embeddings:
              fields: [title]
              url: http://127.0.0.1:1/v1
              model: m
              apiKeyEnv: KEY
              timeoutMs: 5
              chunk: { maxChars: 99 }
        entityContexts:
          agent:
            slug: "{{name}}-{{id}}"
            slugify: true
            directoryRoot: people/agents
            protectedFiles: [SESSION.md]
            protected: true
            encrypted: true
            attachFileColumn: photo
            sourceDefaults: { softDelete: true }
            index: { outputFile: INDEX.md, template: default-table, maxRows: 7, decrypt: true }
            combined: { outputFile: CONTEXT.md, exclude: [LOAD.md] }
            files:
              AGENT.md:
                editable: [name]
                source:
                  type: enriched
                  include:
                    me: { type: self }
                    team: { type: belongsTo, table: team, foreignKey: team_id, references: code }
                render:
                  render: entity-profile
                  heading: "{{name}}"
                  header: false
                  frontmatter: { agent: "{{name}}", kind: person, rank: 2, active: true }
                  fields: [role, { key: status, label: Status }]
                  sections:
                    - { key: team, heading: Team, render: list, formatItem: "{{name}}" }
                    - { key: me, columns: [name] }
              TASKS.md:
                source:
                  type: hasMany
                  table: task
                  foreignKey: agent_id
                  filters: [{ col: status, op: in, val: [open, 2, true] }]
                  orderBy: [rank, { col: title, dir: asc }]
                  orderDir: desc
                  limit: 3
                template:
                  template: entity-sections
                  perRow: { heading: "{{title}}", metadata: [status], body: "{{notes}}" }
                  emptyMessage: Idle
                budget: 400
                omitIfEmpty: true
                maxRows: 2
                decrypt: true
              SKILLS.md:
                source:
                  type: manyToMany
                  junctionTable: agent_skill
                  localKey: agent_id
                  remoteKey: skill_id
                  remoteTable: skill
                  references: code
                  junctionColumns: [since, { col: level, as: grade }]
                template: { template: entity-table, header: Mine, columns: [{ key: name, header: Name }] }
              LOAD.md:
                source: { type: sql, query: "SELECT count(*) AS n FROM task WHERE agent_id = :id", dependsOn: [task] }
                template: { liquid: "{{ row.n }} tasks" }
        """;

    public static string Folder { get; } = Path.GetFullPath("/project");

    public static string ConfigPath { get; } = Path.Combine(Folder, "lattice.config.yml");

    public static Definitions Parse(string yaml, params (string Name, string Value)[] variables) =>
        ConfigLoader.Parse(yaml, ConfigPath, name => Array.Find(variables, pair => pair.Name == name).Value);

    public static ConfigException Refusal(string yaml, params (string Name, string Value)[] variables) =>
        Assert.Throws<ConfigException>(() => Parse(yaml, variables));

    public static string WithEntity(string entity) => $"db: app.db\nentities:\n  task: {entity}";

    public static string WithContext(string context) => $"db: app.db\nentityContexts:\n  agent: {context}";

    public static TableDefinition Entity(string entity) => Assert.Single(Parse(WithEntity(entity)).Tables);

    public static ContextDefinition Context(string context) => Assert.Single(Parse(WithContext(context)).Contexts);
}
