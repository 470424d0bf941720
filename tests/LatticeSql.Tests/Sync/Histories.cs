using System.Text.RegularExpressions;

namespace LatticeSql.Tests.Sync;

/// <summary>A schema that has every kind of source and tie, and random statements that change it.</summary>
internal sealed class Histories(int seed, bool isOnPostgres = false)
{
    // The ties differ on purpose: integer to text, no type at all, and one that ignores case.
    public const string Schema = """
        CREATE TABLE team (id INTEGER PRIMARY KEY, code TEXT COLLATE NOCASE UNIQUE, name TEXT);
        CREATE TABLE agent (
          id TEXT PRIMARY KEY, slug TEXT, email TEXT, team_id TEXT, team_code TEXT, boss_id, deleted_at TEXT);
        CREATE UNIQUE INDEX agent_email ON agent (lower(email)) WHERE deleted_at IS NULL;
        CREATE TABLE skill (
          id INTEGER PRIMARY KEY, name TEXT UNIQUE, team_id INTEGER REFERENCES team ON DELETE SET NULL);
        CREATE TABLE agent_skill (
          agent_id TEXT REFERENCES agent ON DELETE CASCADE ON UPDATE CASCADE, skill_id REAL, level INTEGER,
          PRIMARY KEY (agent_id, skill_id)) WITHOUT ROWID;
        CREATE TABLE task (
          id TEXT PRIMARY KEY, agent_id TEXT REFERENCES agent ON DELETE CASCADE ON UPDATE CASCADE,
          skill_id INTEGER, title TEXT, rank INTEGER, ticket INTEGER UNIQUE, deleted_at TEXT);
        CREATE TABLE note (topic TEXT, body TEXT);
        """;

    public const string Config = """
        entities:
          task:
            relations:
              skill: { type: belongsTo, table: skill, foreignKey: skill_id }
              owner: { type: belongsTo, table: agent, foreignKey: agent_id }
            outputFile: TASKS.md
            render: { template: default-list, formatRow: "{{title}} {{owner.slug}}" }
          skill:
            relations: { team: { type: belongsTo, table: team, foreignKey: team_id } }
          agent:
            relations: { boss: { type: belongsTo, table: agent, foreignKey: boss_id } }
        entityContexts:
          agent:
            slug: "{{slug}}"
            directoryRoot: agents
            protectedFiles: [SESSION.md]
            index: { outputFile: agents/INDEX.md, render: default-table }
            files:
              AGENT.md: { source: self, template: { template: default-detail, formatRow: "{{email}} {{boss.slug}}" } }
              TEAM.md: { source: { type: belongsTo, table: team, foreignKey: team_id }, omitIfEmpty: true }
              CODE.md: { source: { type: belongsTo, table: team, foreignKey: team_code, references: code } }
              REPORTS.md: { source: { type: hasMany, table: agent, foreignKey: boss_id }, omitIfEmpty: true }
              work/TASKS.md:
                source: { type: hasMany, table: task, foreignKey: agent_id, softDelete: true, orderBy: rank, limit: 3 }
                template: { template: default-list, formatRow: "{{title}} {{skill.name}}" }
                maxRows: 2
                omitIfEmpty: true
              SKILLS.md:
                source:
                  type: manyToMany
                  junctionTable: agent_skill
                  localKey: agent_id
                  remoteKey: skill_id
                  remoteTable: skill
                  junctionColumns: [level]
                template: { template: default-list, formatRow: "{{name}} {{level}} {{team.name}}" }
            combined: { outputFile: CONTEXT.md }
          team:
            slug: "{{name}}"
            files:
              TEAM.json:
                source:
                  type: enriched
                  include: { agents: { type: hasMany, table: agent, foreignKey: team_code, references: code } }
              NOTES.md:
                source: { type: sql, query: "SELECT * FROM note WHERE topic = :name", dependsOn: [note] }
                omitIfEmpty: true
          note:
            slug: "{{body}}"
            files: { NOTE.md: { source: self } }
          agent_skill:
            slug: "{{level}}"
            files: { SKILL.md: { source: { type: belongsTo, table: skill, foreignKey: skill_id } } }
        """;

    private static readonly string[] Agents =
        ["'1'", "'2'", "'a'", "'A'", "'a-1'", "'it''s,x'", "'longer-key-01'", "'longer-key-02'"];

    private static readonly string[] Names =
        ["'x'", "'X'", "'x-a'", "'x-1'", "'x-a-1'", "'y'", "'é'", "'e\u0301'", "''", "NULL", "'INDEX.md'", "'a/b'"];

    private static readonly Dictionary<string, Dictionary<string, string[]>> Values = new()
    {
        ["team"] = new() { ["id"] = ["1", "2", "3"], ["code"] = ["'k'", "'K'", "'m'", "NULL"], ["name"] = Names },
        ["agent"] = new()
        {
            ["id"] = Agents,
            ["slug"] = Names,
            ["email"] = ["'p'", "'P'", "'q'", "'r'", "NULL", "NULL", "NULL"],
            ["team_id"] = ["1", "'2'", "3", "NULL"],
            ["team_code"] = ["'k'", "'K'", "'M'", "NULL"],
            ["boss_id"] = [.. Agents, "1", "2.0", "NULL"],
            ["deleted_at"] = ["NULL", "NULL", "NULL", "NULL", "'then'"],
        },
        ["skill"] = new() { ["id"] = ["1", "2", "3", "4"], ["name"] = Names, ["team_id"] = ["1", "2", "NULL"] },
        ["agent_skill"] =
            new() { ["agent_id"] = Agents, ["skill_id"] = ["1", "2", "3", "4"], ["level"] = ["1", "2", "3"] },
        ["task"] = new()
        {
            ["id"] = ["'t1'", "'t2'", "'t3'", "'t4'", "'t5'", "'t6'", "'t7'", "NULL"],
            ["agent_id"] = [.. Agents, "NULL"],
            ["skill_id"] = ["1", "2", "3", "NULL"],
            ["title"] = Names,
            ["rank"] = ["1", "2", "NULL"],
            ["ticket"] = ["1", "2", "3", "NULL", "NULL"],
            ["deleted_at"] = ["NULL", "NULL", "NULL", "'then'"],
        },
        ["note"] = new() { ["topic"] = Names, ["body"] = Names },
    };

    private readonly Random _random = new(seed);

    /// <summary>On PostgreSQL tasks are partitioned, so rows also move between tables.</summary>
    public static string SchemaFor(bool isOnPostgres) => !isOnPostgres ? Schema : Schema.Replace(
        "ticket INTEGER UNIQUE, deleted_at TEXT);",
        """
        ticket INTEGER, deleted_at TEXT) PARTITION BY LIST (id);
        CREATE TABLE early_task PARTITION OF task FOR VALUES IN ('t1', 't2', 't3');
        CREATE TABLE late_task PARTITION OF task DEFAULT;
        """);

    /// <summary>A few statements, which may break a constraint, in a transaction that may be rolled back.</summary>
    public List<string> Next()
    {
        List<string> statements = [.. Enumerable.Range(0, _random.Next(1, 5)).Select(_ => Dialect(Statement()))];
        var keys = (isOnPostgres, _random.Next(2) == 0) switch
        {
            (false, var areOn) => $"PRAGMA foreign_keys = {(areOn ? "ON" : "OFF")}",
            (true, var areOn) => $"SET session_replication_role = {(areOn ? "origin" : "replica")}",
        };
        return _random.Next(6) switch
        {
            0 => [keys, "BEGIN", .. statements, "ROLLBACK"],
            1 => [keys, "BEGIN", .. statements, "COMMIT"],
            _ => [keys, .. statements],
        };
    }

    private string Dialect(string statement) => !isOnPostgres ? statement
        : _random.Next(40) == 0 ? $"TRUNCATE {Pick(["note", "early_task", "task", "agent_skill"])}"
        : Regex.Replace(statement, " OR (REPLACE|IGNORE)", "").Replace(" IS ", "::text IS NOT DISTINCT FROM ")
            + (statement.Contains(" IS ") ? "::text" : "");

    private string Statement()
    {
        var table = Pick([.. Values.Keys, "agent", "agent"]);
        var columns = Values[table];
        var conflict = Pick(["", " OR REPLACE", " OR REPLACE", " OR IGNORE"]);
        return _random.Next(20) switch
        {
            < 9 => $"INSERT{conflict} INTO {table} VALUES ({string.Join(", ", columns.Values.Select(Pick))})",
            < 17 => $"UPDATE{conflict} {table} SET {Pair("=")} WHERE {Pair("IS")}",
            < 19 => $"DELETE FROM {table} WHERE {Pair("IS")}",
            _ => _random.Next(4) == 0 ? $"DELETE FROM {table}" : $"UPDATE{conflict} {table} SET {Pair("=")}",
        };

        string Pair(string sign) =>
            Pick([.. columns.Keys]) is var column ? $"{column} {sign} {Pick(columns[column])}" : "";
    }

    private string Pick(string[] choices) => choices[_random.Next(choices.Length)];
}
