# yaml-language-server: $schema=../../lattice.config.schema.json
# A small team of agents. Each gets a folder with its role, its open tasks and its skills.
db: ./team.db

entities:
  agent:
    fields:
      id: { type: text, primaryKey: true }
      role: { type: text, required: true }
      api_token: { type: text, hidden: true } # Stored, but never in a file.
  skill:
    fields:
      id: { type: text, primaryKey: true }
      summary: text
  agent_skill:
    fields: { agent_id: text, skill_id: text }
    primaryKey: [agent_id, skill_id]
  task:
    fields:
      id: { type: uuid, primaryKey: true }
      title: { type: text, required: true }
      status: { type: text, default: open }
      priority: { type: integer, default: 2 }
      agent_id: { type: text, ref: agent }
    outputFile: BOARD.md
    render: { template: default-list, formatRow: "[{{status}}] {{title}} ({{agent.id}})" }

entityContexts:
  agent:
    directoryRoot: agents
    files:
      AGENT.md:
        source: self
        template: default-detail
        editable: [role] # An edit to the file is stored.
      TASKS.md:
        source:
          type: hasMany
          table: task
          foreignKey: agent_id
          filters: [{ col: status, op: ne, val: done }]
          orderBy: priority
        template: { template: default-table, heading: Open tasks, columns: [id, title, status, priority] }
        omitIfEmpty: true
      SKILLS.md:
        source: { type: manyToMany, junctionTable: agent_skill, localKey: agent_id, remoteKey: skill_id, remoteTable: skill }
        template: { template: default-list, heading: Skills, formatRow: "{{id}}: {{summary}}" }
        omitIfEmpty: true
    combined: { outputFile: CONTEXT.md }

# An agent may add tasks and change its own, by appending to SESSION.md in its folder.
writeback:
  - files: agents/*/SESSION.md
    allow:
      task: { ops: [create, update], columns: [title, status, priority], own: agent_id }

# The same through MCP, for a server that is bound to an agent with --entity.
mcp:
  allow:
    task: { ops: [create, update], columns: [title, status, priority], own: agent_id }

# Each runs once in the database's life.
migrations:
  - version: 1
    sql: |
      CREATE INDEX task_agent ON task (agent_id);
      CREATE INDEX agent_skill_skill ON agent_skill (skill_id);
  - version: 2
    sql: |
      INSERT INTO agent VALUES
        ('builder', 'Writes and fixes the code.', 'not-a-real-token'),
        ('reviewer', 'Reads every change before it ships.', NULL);
      INSERT INTO skill VALUES ('sql', 'Schemas and query plans'), ('security', 'Threat models and audits');
      INSERT INTO agent_skill VALUES ('builder', 'sql'), ('reviewer', 'sql'), ('reviewer', 'security');
      INSERT INTO task VALUES
        ('t1', 'Fix the login timeout', 'open', 1, 'builder'),
        ('t2', 'Index the orders table', 'open', 2, 'builder'),
        ('t3', 'Audit the session cookies', 'open', 1, 'reviewer');
