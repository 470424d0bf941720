using static LatticeSql.Tests.Config.Configs;

namespace LatticeSql.Tests.Config;

public sealed class WritebackConfigTests
{
    [Fact]
    public void Every_key_is_read()
    {
        var config = Parse(Everything);
        var session = Assert.IsType<SessionWriteback>(Assert.Single(config.Writebacks));

        Assert.Equal(WriteOperations.Insert | WriteOperations.Update, session.Allow["task"].Operations);
        Assert.Equal(new Permission(), session.Allow["skill"]);
        Assert.Equal((new LogTable("note", "agent_id"), "HOW.md"), (session.Log, session.Guide));
        Assert.Equal(["idea", "write"], session.Parsing.Types);
        Assert.Equal((512, 2048), (config.Options.EntryBytes, config.Options.EditedFileBytes));
        Assert.Equal(TimeSpan.FromDays(30), config.Options.KeepHistory);
    }

    [Theory]
    [InlineData("null", "Say what is allowed")]
    [InlineData("{ own: null }", "no value")]
    [InlineData("{ ops: [upsert] }", "Unknown operation")]
    public void A_doubtful_permission_is_refused(string permission, string reason) => Assert.Contains(
        reason, Refusal($"db: a\nwriteback: [{{ files: S.md, allow: {{ t: {permission} }} }}]").Message);
}
