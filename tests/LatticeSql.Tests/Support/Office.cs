namespace LatticeSql.Tests.Support;

/// <summary>A workspace with one of each kind of thing that a model must not read. Each of those says SECRET.</summary>
internal static class Office
{
    public const string Config = """
        security: { encryptionKey: a passphrase for tests }
        entities:
          agent:
            fields:
              id: { type: text, primaryKey: true }
              role: text
              token: { type: text, hidden: true }
              pin: text
            encrypted: [pin]
            history: true
          task:
            fields:
              id: { type: integer, primaryKey: true }
              title: { type: text, required: true }
              priority: { type: integer, default: 2 }
              agent_id: { type: text, ref: agent }
            rewardTracking: true
          person:
            fields: { id: { type: text, primaryKey: true }, diary: text }
            history: true
        entityContexts:
          agent:
            directoryRoot: agents
            files:
              AGENT.md: { source: self, template: default-detail, editable: [role] }
              PIN.md: { source: self, template: default-detail, decrypt: true }
              TASKS.md:
                source: { type: hasMany, table: task, foreignKey: agent_id }
                template: { template: default-list, formatRow: "{{title}}" }
          person:
            protected: true
            files:
              PERSON.md: { source: self }
        writeback:
          - files: agents/*/SESSION.md
        mcp:
          allow:
            task: { columns: [title, priority], own: agent_id }
        migrations:
          - version: 1
            sql: |
              CREATE TABLE payroll (id INTEGER PRIMARY KEY, note TEXT);
              INSERT INTO payroll VALUES (1, 'SECRET pay');
              INSERT INTO agent (id, role, token) VALUES
                ('builder', 'builds', 'SECRET token'), ('tester', 'tests', NULL);
              INSERT INTO task (title, agent_id) VALUES ('Fix login', 'builder'), ('Test login', 'tester');
              INSERT INTO person VALUES ('p1', 'my own diary'), ('p2', 'SECRET diary');

        """;

    public static async Task<Project> OpenAsync(string moreConfig = "")
    {
        var project = await Project.OpenAsync(Config + moreConfig);
        await project.Db.Table("agent").UpdateAsync("builder", new { pin = "SECRET pin", token = "SECRET token 2" });
        await project.Db.Table("person").UpdateAsync("p2", new { diary = "SECRET diary 2" });
        return project;
    }
}
