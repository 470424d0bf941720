namespace LatticeSql.Scaffolding.Writing;

/// <summary>The config for someone who has no database yet.</summary>
internal static class StarterConfig
{
    public static (string Yaml, IReadOnlyList<string> Notes) For(string configPath)
    {
        // The example rows must not end up in a database that someone has already.
        var name = "lattice.db";
        for (var number = 2; Path.Exists(Path.Join(Path.GetDirectoryName(configPath), name)); number++)
        {
            name = $"lattice-{number}.db";
        }

        return (Yaml(name),
        [
            $"The first sync creates {name}, with two example agents and their tasks.",
            "Then read context/agents/researcher/CONTEXT.md, append an entry to SESSION.md beside it as WRITING.md " +
            "shows, and sync again to see the row change.",
        ]);
    }

    private static string Yaml(string database) => $$$"""
        # `lattice sync` stores what agents wrote and writes the files below to ./context. `lattice watch` keeps
        # doing so, and `lattice check` tests this config after an edit.
        db: ./{{{database}}}

        # The tables. Lattice creates them, and adds any field that you add here later.
        entities:
          agent:
            fields:
              id: { type: uuid, primaryKey: true }
              name: { type: text, required: true }
              purpose: text
          task:
            fields:
              id: { type: uuid, primaryKey: true }
              title: { type: text, required: true }
              status: { type: text, default: open }
              agent_id: { type: uuid, ref: agent }
            # One file that lists the whole table.
            outputFile: TASKS.md
            render:
              template: default-table
              heading: Tasks
              columns: [id, title, status, { key: agent.name, header: agent }]
          note:
            fields:
              id: { type: uuid, primaryKey: true }
              agent_id: { type: uuid, ref: agent }
              type: text
              timestamp: text
              body: text

        # A folder for each agent. Its CONTEXT.md joins the other files: point the agent at that one.
        entityContexts:
          agent:
            directoryRoot: agents
            slug: "{{name}}"
            slugify: true
            index:
              outputFile: agents/INDEX.md
              render: { template: default-list, heading: Agents, formatRow: "{{name}}: {{purpose}}" }
            files:
              AGENT.md:
                source: self
                template: { template: default-detail, heading: "Agent: {{name}}" }
                editable: [purpose] # An edit to this field in the file is stored.
              TASKS.md:
                source: { type: hasMany, table: task, foreignKey: agent_id }
                template: { template: default-table, heading: Tasks, columns: [id, title, status] }
                omitIfEmpty: true
                maxRows: 50
              NOTES.md:
                source: { type: hasMany, table: note, foreignKey: agent_id, orderBy: timestamp, orderDir: desc }
                template: { template: default-list, heading: Notes, formatRow: "{{timestamp}} {{type}}: {{body}}" }
                omitIfEmpty: true
                maxRows: 20
            combined: { outputFile: CONTEXT.md }

        # What an agent may store by appending to SESSION.md in its folder. WRITING.md there tells it how, and
        # RECEIPTS.md what became of each entry. Nothing is allowed unless it is listed.
        writeback:
          - files: agents/*/SESSION.md
            log: { table: note, own: agent_id }
            allow:
              task: { ops: [create, update], columns: [title, status], own: agent_id }

        # Each migration runs once. Remove its example rows before the first sync to start empty.
        migrations:
          - version: 1
            sql: |
              CREATE INDEX task_agent ON task (agent_id);
              CREATE INDEX note_agent ON note (agent_id);
              INSERT INTO agent (id, name, purpose) VALUES
                ('a1', 'Researcher', 'Finds sources and checks facts.'),
                ('a2', 'Writer', 'Turns findings into clear text.');
              INSERT INTO task (id, title, status, agent_id) VALUES
                ('t1', 'List the questions that users ask most', 'done', 'a1'),
                ('t2', 'Find an answer to each question', 'open', 'a1'),
                ('t3', 'Draft the getting-started guide', 'open', 'a2');

        """;
}
