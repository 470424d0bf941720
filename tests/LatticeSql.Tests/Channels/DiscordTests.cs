using LatticeSql.Tests.Agents;

namespace LatticeSql.Tests.Channels;

public sealed class DiscordTests
{
    [Fact]
    public async Task Servers_and_direct_messages_get_replies_across_a_dropped_socket()
    {
        await using var discord = new FakeDiscord();
        await using var crew = await Crew.OpenAsync(
            Scripted.Agents + discord.Config("requireMention: true, allowFrom: [7, 8]"),
            Scripted.Answering(_ => "@everyone <@7>"),
            isRealTime: true);
        await crew.ListenAsync();

        discord.Say("1", "Just chatting");
        discord.Say("2", $"<@{FakeDiscord.Self}> beep", isBot: true);
        discord.Say("3", $"<@{FakeDiscord.Self}> hello");
        await Team.UntilAsync(() => discord.Messages.Count == 1);
        discord.Sockets.Last().Drop();
        discord.Say("3", $"<@{FakeDiscord.Self}> hello");
        discord.Say("4", "In private", isDirect: true);

        await Team.UntilAsync(() => discord.Messages.Count == 2);
        Assert.Equal(2, await crew.Tasks.CountAsync());
        Assert.Equal(
            ["20 3", "30 4"], discord.Messages.Select(
                one => $"{one["channel_id"]} {one["message_reference"]!["message_id"]}"));
        Assert.All(discord.Messages, one =>
            Assert.Equal("""{"parse":[],"replied_user":false}""", one["allowed_mentions"]!.ToJsonString()));
    }

    [Fact]
    public async Task Each_part_is_made_once_though_it_is_refused_and_an_answer_is_lost()
    {
        await using var discord = new FakeDiscord();
        await using var crew = await Crew.OpenAsync(discord.Config("allowPings: [users]"), isRealTime: true);
        var answers = 0;
        discord.Refusals.Enqueue(429);
        discord.BeforeAnswer = context => ++answers == 2 ? Task.Run(context.Abort) : Task.CompletedTask;
        var code = string.Concat(Enumerable.Repeat("print('😀')\n", 300));
        await crew.Runtime.Notifications.AddAsync(
            "discord", new(new("20"), $"```py\n{code}```") { File = new("a.txt", "a"u8.ToArray()) });

        await crew.WorkAsync();

        var texts = discord.Messages.SkipLast(1).Select(one => $"{one["content"]}").ToList();
        Assert.Equal(code, string.Concat(texts.Select(text => text["```py\n".Length..^"```".Length])));
        Assert.Equal("a.txt", $"{discord.Messages.Last()["file"]}");
        Assert.Equal("""["users"]""", discord.Messages.First()["allowed_mentions"]!["parse"]!.ToJsonString());
    }

    [Fact]
    public async Task It_edits_and_reacts_and_an_id_cannot_change_the_route()
    {
        await using var discord = new FakeDiscord();
        await using var crew = await Crew.OpenAsync(discord.Config());
        var channel = crew.Runtime.Channels.Get("discord");

        await channel.EditAsync("20", "1", "New");
        await channel.ReactAsync("20", "1", "👀");
        await Assert.ThrowsAsync<LatticeException>(() => channel.EditAsync("20/../../users", "1", "New"));
        var refusal = await Assert.ThrowsAsync<ServiceException>(() => channel.SendAsync(new(new("99"), "Hello")));

        Assert.Equal(
            ["PATCH channels/20/messages/1", "PUT channels/20/messages/1/reactions/👀/@me"], discord.Requests.Take(2));
        Assert.False(refusal.IsTransient);
    }

    [Fact]
    public async Task When_the_library_gives_up_a_new_session_is_started()
    {
        await using var discord = new FakeDiscord();
        await using var crew = await Crew.OpenAsync(discord.Config());
        await crew.ListenAsync();

        discord.Sockets.Last().Close(4006);
        await crew.HealthAsync(HealthState.Failing);

        await Team.UntilAsync(async () =>
        {
            crew.Clock.Advance(TimeSpan.FromSeconds(10));
            await Task.Delay(100);
            return discord.Sockets.Count > 1;
        });
        Assert.True(discord.Requests.Count(request => request.StartsWith("GET gateway", StringComparison.Ordinal)) > 1);
    }

    [Theory]
    [InlineData(4014, FakeDiscord.Token, "Message Content Intent")]
    [InlineData(4004, FakeDiscord.Token, "Reset the bot's token")]
    [InlineData(null, "wrong", "Reset the bot's token")]
    public async Task A_lasting_refusal_ends_the_listening_with_its_remedy(int? code, string token, string remedy)
    {
        await using var discord = new FakeDiscord { CloseCode = code };
        await using var crew = await Crew.OpenAsync(discord.Config().Replace(FakeDiscord.Token, token));

        Assert.Contains(remedy, await crew.ListenAsync(HealthState.Failing));
    }
}
