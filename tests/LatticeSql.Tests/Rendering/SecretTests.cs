namespace LatticeSql.Tests.Rendering;

public class SecretTests
{
    private const string Sql = """
        CREATE TABLE agent (id TEXT PRIMARY KEY, name TEXT, token TEXT, diary TEXT);
        CREATE TABLE link (a TEXT, b TEXT, token TEXT, diary TEXT);
        CREATE VIEW copy AS SELECT id, token AS renamed, diary FROM agent;
        """;

    private const string Entities = """
        security: { encryptionKey: passphrase }
        entities:
          agent: { hidden: [token], encrypted: [diary], outputFile: A.md }
          copy: { outputFile: VIEW.md }
          link:
            hidden: [token]
            encrypted: [diary]
            relations: { agent: { table: agent, foreignKey: a } }
            outputFile: L.md
            render: { formatRow: "{{agent.token}} {{agent.diary}}" }

        """;

    [Fact]
    public async Task Hidden_and_encrypted_values_reach_no_file_path_or_error()
    {
        await using var project = await OpenAsync(
            """
            entityContexts:
              copy: { slug: "{{renamed}}{{diary}}", files: { F.md: { source: self } } }
              agent:
                slug: "{{token}}{{diary}}"
                attachFileColumn: token
                index: { outputFile: I.md, render: default-json }
                files:
                  SQL.md: { source: { type: sql, query: "SELECT *, upper(token), :token, :diary FROM agent" } }
                  LIQUID.md: { source: self, template: { liquid: "{{ entity | json }}{{ row.token }}" } }
                  MORE.md:
                    source:
                      type: enriched
                      include:
                        links: { type: hasMany, table: link, foreignKey: a }
                        peers: { type: manyToMany, junctionTable: link, localKey: a, remoteKey: b, remoteTable: agent,
                                 junctionColumns: [{ col: token, as: t }, { col: diary, as: d }] }
            """,
            builder => builder.Context("agent", agent => agent
                .File("CODE.md", Source.Custom((_, db) => db.Table("agent").QueryAsync()), Template.List)
                .File("RAW.md", Source.Custom((_, db) => db.QueryAsync("SELECT * FROM agent")), rows => $"{rows[0]}")));

        var result = await project.RenderAsync();

        var files = Directory.GetFiles(project.Output, "*", SearchOption.AllDirectories)
            .Where(path => !path.EndsWith("lock", StringComparison.Ordinal));
        Assert.All(files.Select(path => path + File.ReadAllText(path)).Concat(result.Warnings), text =>
        {
            Assert.DoesNotContain("secret-", text, StringComparison.OrdinalIgnoreCase);
            Assert.DoesNotContain("enc:", text);
        });
        Assert.Equal("- id: a1, name: Ann, diary: [encrypted]", project["A.md"]);
        Assert.Contains("Ann", project["agent/a1/MORE.md"]);
    }

    [Fact]
    public async Task A_file_that_asks_gets_plain_text_but_nothing_hidden()
    {
        await using var project =
            await OpenAsync("entityContexts: { agent: { files: { F.md: { source: self, decrypt: true } } } }");

        await project.RenderAsync();

        Assert.Equal("## a1\n\nid: a1\nname: Ann\ndiary: secret-diary", project["agent/a1/F.md"]);
    }

    private static async Task<Project> OpenAsync(string contexts, Func<LatticeBuilder, LatticeBuilder>? define = null)
    {
        var project = await Project.OpenAsync(Entities + contexts, Sql, define);
        var (token, diary) = ("secret-token", "secret-diary");
        await project.Db.Table("agent").InsertAsync(new { id = "a1", name = "Ann", token, diary });
        await project.Db.Table("link").InsertAsync(new { a = "a1", b = "a1", token, diary });
        return project;
    }
}
