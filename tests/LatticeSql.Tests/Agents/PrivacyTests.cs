namespace LatticeSql.Tests.Agents;

/// <summary>Users, conversations and secrets, and the folders that they stay out of.</summary>
public class PrivacyTests
{
    private const string Keyed = Crew.ByHand + "security: { encryptionKey: correct horse }\n";

    [Fact]
    public async Task A_user_is_one_across_channels()
    {
        await using var crew = await Crew.OpenAsync();
        var users = crew.Runtime.Users;
        var first = await users.ResolveAsync("slack", "U1", "Una");
        await users.UpdateAsync(first with { Email = "Una@Example.org", Role = "admin" });
        await users.LinkAsync("una@example.org", new("discord", "42", IsVerified: true));

        Assert.Equal(first.Id, (await users.ResolveAsync("discord", "42")).Id);
        Assert.Equal([new("discord", "42", true), new("slack", "U1")], await users.IdentitiesAsync(first.Id));
        Assert.Equal(
            ("Una", 1), (Assert.Single(await users.ListAsync(role: "admin")).Name, crew.Count("user.created")));
        await Assert.ThrowsAsync<LatticeException>(() => users.AddAsync(new("Twin") { Email = "UNA@example.org" }));

        await users.RemoveAsync(first.Id);
        await users.AddAsync(new("Twin") { Email = "UNA@example.org" });
        Assert.NotEqual(first.Id, (await users.ResolveAsync("slack", "U1")).Id);
    }

    [Fact]
    public async Task A_conversation_is_kept_by_agent_channel_and_peer_until_a_bound_is_passed()
    {
        await using var crew = await Crew.OpenAsync();
        var (conversations, key) = (crew.Runtime.Conversations, new ConversationKey("ann", "slack", "U1"));
        await conversations.SaveAsync(key, "one");
        await conversations.SaveAsync(key, "two");
        crew.Clock.Advance(TimeSpan.FromHours(2));

        Assert.Null(await conversations.FindAsync(key with { Peer = "U2" }));
        Assert.False(await conversations.ClearAsync(key, maxSaves: 2, maxAge: TimeSpan.FromHours(3)));
        Assert.Equal(
            ("two", 2), await conversations.FindAsync(key) is { } found ? (found.State, found.Saves) : default);
        Assert.True(await conversations.ClearAsync(key, maxAge: TimeSpan.FromHours(1)));
        Assert.Null(await conversations.FindAsync(key));
    }

    [Fact]
    public async Task Secrets_are_encrypted_rotated_expire_and_tell_of_each_access()
    {
        await using var crew = await Crew.OpenAsync(Keyed);
        var (secrets, now) = (crew.Runtime.Secrets, crew.Clock.GetUtcNow());
        await secrets.SetAsync(new("token") { ExpiresAt = now.AddDays(1), RotationDays = 30 }, "enc:\x01plain");
        await secrets.SetAsync(new("token", "test"), "other");

        Assert.Equal("enc:\x01plain", await secrets.GetAsync("token", agent: "ann"));
        Assert.Equal(
            0L,
            crew.Project.Sql("SELECT count(*) FROM bot_secret WHERE value LIKE '%plain%' OR value NOT LIKE 'enc:%'"));
        crew.Clock.Advance(TimeSpan.FromDays(1));
        Assert.Contains(
            "expired", (await Assert.ThrowsAsync<LatticeException>(() => secrets.GetAsync("token"))).Message);
        await secrets.RotateAsync("token", "new");
        await secrets.RemoveAsync("token", "test");

        Assert.Equal(("new", null), (await secrets.GetAsync("token"), await secrets.GetAsync("token", "test")));
        var listed = Assert.Single(await secrets.ListAsync());
        Assert.Equal((2, now.AddDays(31)), (listed.Version, listed.RotationDue));
        Assert.Equal(
            ["created", "created", "accessedann", "rotated", "deleted", "accessed"],
            crew.Events.OfType<SecretEvent>().Select(happened => happened.Name["secret.".Length..] + happened.Agent));
    }

    [Fact]
    public async Task Without_a_key_no_secret_is_stored()
    {
        await using var crew = await Crew.OpenAsync();

        var error =
            await Assert.ThrowsAnyAsync<LatticeException>(() => crew.Runtime.Secrets.SetAsync(new("token"), "plain"));

        Assert.Contains("security.encryptionKey", error.Message);
        Assert.Equal(0L, crew.Project.Sql("SELECT count(*) FROM bot_secret"));
    }

    [Fact]
    public async Task Folders_show_agents_and_projects_and_never_a_user_or_a_secret()
    {
        await using var crew = await Crew.OpenAsync(Keyed + """
            data: { domainTables: true }
            entities:
              project: { fields: { owner_id: text } }
            entityContexts:
              project:
                files:
                  OWNER.md:
                    source: { type: belongsTo, table: bot_user, foreignKey: owner_id }
                    template: default-detail
                  ALL.md:
                    source: { type: sql, query: "SELECT * FROM bot_user, bot_secret, bot_user_identity" }
                    template: default-json
                    decrypt: true
            """);
        var user = await crew.Runtime.Users.ResolveAsync("slack", "private-id", "private-name");
        await crew.Runtime.Secrets.SetAsync(new("private-label"), "private-value");
        var db = crew.Project.Db;
        var project_id = await db.Table("project").InsertAsync(new { name = "My Project", owner_id = user.Id });
        await db.Table("repository").InsertAsync(new { name = "the-repo", project_id });
        await crew.AddAsync("Count the sheep");
        await crew.Tasks.CompleteAsync(await crew.ClaimAsync(), "Twelve.");

        await crew.Project.RenderAsync();

        Assert.Contains("the-repo", crew.Project["projects/my-project/PROJECT.md"]);
        Assert.Contains("Twelve.", crew.Project["agents/ann/FINISHED.md"]);
        Assert.DoesNotContain(crew.Project.Tree(), file => file.Value.Contains("private-"));
        Assert.Equal(["bot_memory"], (await db.View().TablesAsync()).Select(table => table.Name)
            .Where(name => name.StartsWith("bot_", StringComparison.Ordinal)));
    }
}
