using System.Text;
using CsCheck;
using static LatticeSql.Tests.Writeback.Edits.Desk;

namespace LatticeSql.Tests.Writeback.Edits;

public class MergeTests
{
    private const string Secrets = """
        security: { encryptionKey: a passphrase }
        entities:
          agent: { hidden: [team], encrypted: [note] }
        """;

    [Fact]
    public async Task An_edit_is_stored_with_history_and_a_receipt()
    {
        await using var project = await SyncedAsync(more: Inbox);
        project.Edit("builds\nlevel: 1", "Re: plan\n    ---\n\n    role: x\nlevel: 007");
        project.Edit("note: calm", "note:");

        var result = await project.SyncAsync();

        Assert.Equal(new EditCounts(1, 3), result.Edits);
        Assert.Empty(result.Conflicts);
        Assert.Equal("Re: plan\n---\n\nrole: x", project.Stored("role"));
        Assert.Equal("7 NULL", project.Stored("quote(level) || ' ' || quote(note)"));
        Assert.Equal(Ann, Assert.Single(await project.Db.History.ListAsync()).Source);
        Assert.Contains("Stored: role, level, note", project["agents/ann/RECEIPTS.md"]);
        Assert.Contains("level: 7", project["agents/ann/CONTEXT.md"]);
    }

    [Fact]
    [OnlySqlite]
    public async Task Any_value_survives_an_edit_to_the_field_beside_it()
    {
        string[] pieces =
        [
            "007", "no", "Re: plan", " ", "\t", "\n", "\r", "\r\n", "---", "\nrole: x", "\nnote:", "# ", "- ", "é",
            "\0", "\uFEFF", "\u2028", "\u00A0", "null", "\\",
        ];
        var texts = Gen.OneOf(pieces).Array[0, 5].Select(parts => Encoding.UTF8.GetBytes(string.Concat(parts)));
        var literals = Gen.Frequency(
            (8, texts.Select(bytes => $"CAST(x'{Convert.ToHexString(bytes)}' AS TEXT)")),
            (1, Gen.Byte.Array[0, 9].Select(bytes => $"x'{Convert.ToHexString(bytes)}'")),
            (1, Gen.OneOf("NULL", "0.1 + 0.2", "1.0", "1e300", "9223372036854775807")));
        List<string> rows = [];
        Seeded.Check(
            literals.Array[2], 150, pair => rows.Add($"({rows.Count}, {rows.Count}, {pair[0]}, 'old', {pair[1]})"));
        await using var project = await Project.OpenAsync(
            Yaml("source: self, editable: [before, role, note]"),
            $"""
            CREATE TABLE agent (id INTEGER PRIMARY KEY, slug, before, role TEXT, note);
            INSERT INTO agent VALUES {string.Join(", ", rows)};
            CREATE TABLE original AS SELECT * FROM agent;
            """);
        await project.SyncAsync();
        for (var i = 0; i < rows.Count; i++)
        {
            project.Edit("\nrole: old", "\nrole: new", $"agents/{i}/AGENT.md");
        }

        var result = await project.SyncAsync();

        Assert.Empty(result.Conflicts);
        Assert.Equal(150L, project.Sql("""
            SELECT count(*) FROM agent a JOIN original o USING (id)
            WHERE a.role = 'new' AND a.before IS o.before AND a.note IS o.note
              AND typeof(a.before) = typeof(o.before) AND typeof(a.note) = typeof(o.note)
            """));
    }

    [Theory]
    [InlineData("utf-8", "\r\n")]
    [InlineData("utf-8", "\r")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-16BE", "\n")]
    public async Task An_edit_is_read_however_the_editor_saves_it(string encoding, string lineEnd)
    {
        await using var project = await SyncedAsync();
        project.Store("note = ' two  ' || char(10, 10) || 'lines ', team = ''");
        await project.SyncAsync();
        var lines = project[Ann].Replace("builds", "léads").Split('\n').Select(line => line.TrimEnd() + lineEnd);
        await File.WriteAllTextAsync(project.PathOf(Ann + "~"), string.Concat(lines), Encoding.GetEncoding(encoding));
        File.Move(project.PathOf(Ann + "~"), project.PathOf(Ann), overwrite: true);

        var result = await project.SyncAsync();

        Assert.Empty(result.Conflicts);
        Assert.Equal("léads| two  \n\nlines |", project.Stored("role || '|' || note || '|' || team"));
        await project.AssertRenderedAsync();
    }

    [Theory]
    [InlineData("note = 'busy'", "leads busy", null)]
    [InlineData("role = 'leads'", "leads calm", null)]
    [InlineData("role = 'rests'", "rests calm", "`role` was changed in the database too")]
    public async Task Changes_on_both_sides_merge_by_field(string change, string expected, string? reason)
    {
        await using var project = await SyncedAsync();
        var text = project.Edit("builds", "leads");
        project.Store(change);

        var result = await project.SyncAsync();

        Assert.Equal(expected, project.Stored("role || ' ' || note"));
        Assert.Equal(reason is null, result.Conflicts.Count == 0);
        Assert.All(result.Conflicts, _ => result.AssertKept(text, reason!));
        await project.AssertRenderedAsync();
    }

    [Theory]
    [InlineData("team: core", "team: qa", "`team` is not editable")]
    [InlineData("level: 1", "level: high", "`high` does not fit")]
    [InlineData("level: 1", "level: 11", "The database refused the write")]
    [InlineData("\nnote: calm", "", "`note` is missing")]
    [InlineData("note: calm", "no", "is no field")]
    [InlineData("note: calm", "note: calm\nrole: leads", "a second time")]
    [InlineData("id: a1", "Hello\nid: a1", "above the fields is not editable")]
    public async Task A_refused_edit_is_kept_and_blocks_no_other(string from, string to, string reason)
    {
        await using var project = await SyncedAsync(more: Inbox);
        var rendered = project[Ann];
        var text = project.Edit(from, to);
        project.Edit("tests", "leads", Bob);

        (await project.SyncAsync()).AssertKept(text, reason);

        Assert.Equal(rendered, project[Ann]);
        Assert.Contains("conflicts", project["agents/ann/RECEIPTS.md"]);
        Assert.Equal("leads", project.Sql("SELECT role FROM agent WHERE id = 'a2'"));
    }

    [Theory]
    [InlineData(0, "empty")]
    [InlineData(2000, "editedFileBytes")]
    public async Task An_empty_or_oversized_file_is_kept(int size, string reason)
    {
        await using var project = await SyncedAsync(more: "limits: { editedFileBytes: 1500 }");
        project.Write(Ann, new string('x', size));

        (await project.SyncAsync()).AssertKept(new string('x', size), reason);

        await project.AssertRenderedAsync();
    }

    [Fact]
    public async Task A_link_is_neither_read_nor_written_through()
    {
        await using var project = await SyncedAsync();
        var text = project[Ann].Replace("builds", "leads");
        File.Delete(project.PathOf(Ann));
        File.CreateSymbolicLink(project.PathOf(Ann), project.Folder.Write("elsewhere.md", text));

        (await project.SyncAsync()).AssertKept(text, "link");

        Assert.Equal("builds", project.Stored("role"));
        await project.AssertRenderedAsync();
    }

    [Theory]
    [InlineData("calm")]
    [InlineData("busy")]
    public async Task An_old_copy_reverts_nothing_until_the_edit_is_made_again(string note)
    {
        await using var project = await SyncedAsync();
        var copy = project[Ann].Replace("calm", note);
        project.Store("role = 'leads'");
        await project.SyncAsync();
        project.Write(Ann, copy);

        (await project.SyncAsync()).AssertKept(copy, "older copy");
        Assert.Equal($"leads {note}", project.Stored("role || ' ' || note"));

        project.Edit("leads", "builds");
        Assert.Empty((await project.SyncAsync()).Conflicts);
        Assert.Equal("builds", project.Stored("role"));
    }

    [Fact]
    public async Task A_value_can_be_changed_back_at_once()
    {
        await using var project = await SyncedAsync();
        foreach (var role in (string[])["leads", "builds", "rests", "leads", "builds"])
        {
            project.Edit($"role: {project.Stored("role")}", $"role: {role}");
            Assert.Empty((await project.SyncAsync()).Conflicts);
            Assert.Equal(role, project.Stored("role"));
        }
    }

    [Fact]
    public async Task Fields_are_found_by_their_labels()
    {
        await using var project = await SyncedAsync("""
            source: self, editable: [role],
                    template: { template: default-detail, heading: "role: {{role}}",
                      columns: [{ key: team, header: Job }, { key: role, header: "Job: now" }] }
            """);
        project.Edit("Job: now: builds", "Job: now: leads");

        Assert.Empty((await project.SyncAsync()).Conflicts);
        Assert.Equal("leads core", project.Stored("role || ' ' || team"));
    }

    [Fact]
    public async Task Secrets_reach_no_receipt_reason_or_state()
    {
        await using var project = await SyncedAsync(
            "source: self, decrypt: true, editable: [note]",
            $"{Secrets}\n{Inbox}");
        project.Edit("calm", "sesame-1");
        await project.SyncAsync();
        Assert.Contains("sesame-1", project[Ann]);
        Assert.DoesNotContain("sesame", (string)project.Stored("note")!);

        project.Edit("sesame-1", "sesame-2\nteam: sesame-3");
        var conflict = Assert.Single((await project.SyncAsync()).Conflicts);

        Assert.Equal("core", project.Stored("team"));
        Assert.DoesNotContain("sesame", conflict.Reason + project["agents/ann/RECEIPTS.md"]);
        Assert.DoesNotContain("sesame", project[".lattice/state.db"]);
    }

    [Theory]
    [InlineData("source: self, editable: [id]", "a key")]
    [InlineData("source: self, editable: [rank]", "rank")]
    [InlineData("source: self, editable: [team]", "does not show")]
    [InlineData("source: self, editable: [note]", "decrypt: true")]
    [InlineData("source: self, editable: [role], budget: 50", "default-detail")]
    [InlineData("source: self, editable: [role], template: default-json", "default-detail")]
    public async Task What_cannot_be_editable_is_an_error_in_the_config(string file, string message)
    {
        var error = await Assert.ThrowsAnyAsync<LatticeException>(async () =>
        {
            await using var project = await Project.OpenAsync(Yaml(file, Secrets), Sql);
            await project.SyncAsync();
        });

        Assert.Contains(message, error.Message);
        Assert.Contains("lattice.config.yml", error.Message);
    }
}
