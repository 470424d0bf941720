using System.CommandLine;

namespace LatticeSql.Cli.Commands.Agents;

internal static class ChannelCommands
{
    private static readonly Argument<string> Name = new("channel") { Description = "Its name in the config." };
    private static readonly Argument<string> Peer = new("peer") { Description = "A room's or a person's id there." };
    private static readonly Argument<string> Message = new("message") { Description = "The message's id there." };
    private static readonly Argument<string> Emoji = new("emoji") { Description = "As the service names it." };
    private static readonly Option<string> Thread = Flags.Text("--thread", "id", "The thread.");
    private static readonly Option<string> Attached = Flags.Text("--file", "path", "A file to send.");
    private static readonly Option<bool> Remove = Flags.Switch("--remove", "Take it away instead.");
    private static readonly Option<string> Status = Flags.Text("--status", "word", "pending, sent or failed.");

    public static Command Channels() => new("channel", "Where people reach the agents.")
    {
        new Command("list", "Show the channels' health.").OnRuntime(
            async (call, token) => await call.PrintAsync(Shown(await call.Runtime.Channels.HealthAsync(token)))),
        new Command("send", "Queue a message, which a worker sends.") { Name, Peer, AgentFlags.Text, Thread, Attached }
            .OnRuntime(SendAsync),
        new Command("edit", "Replace the text of a sent message.") { Name, Peer, Message, AgentFlags.Text }
            .OnRuntime(EditAsync),
        new Command("react", "Add an emoji to a message.") { Name, Peer, Message, Emoji, Remove }.OnRuntime(ReactAsync),
    };

    public static Command Notifications() => new("notification", "What has been sent, or is to be.")
    {
        new Command("list", "Show them, newest first.") { Status, AgentFlags.Limit }.OnRuntime(ListAsync),
        new Command("retry", "Queue a failed one again.") { AgentFlags.Id }.OnRuntime((call, token) =>
            call.DoneAsync(call.Runtime.Notifications.RetryAsync(call[AgentFlags.Id], token), "Queued.")),
    };

    public static IEnumerable<object> Shown(IEnumerable<ServiceHealth> services) =>
        services.Select(health => new { name = health.Name, status = WordOf(health.Status), detail = health.Detail });

    private static string WordOf(Enum state) => state.ToString().ToLowerInvariant();

    private static async Task SendAsync(RuntimeCall call, CancellationToken cancellationToken)
    {
        var file = call.Parsed.GetValue(Attached) is { } path
            ? new OutboundFile(Path.GetFileName(path), await File.ReadAllBytesAsync(path, cancellationToken))
            : null;
        var isFileAlone = file is not null && call.Parsed.GetValue(AgentFlags.Text) is null;
        var text = isFileAlone ? "" : await call.TextAsync(cancellationToken);
        var message = new OutboundMessage(new(call[Peer], call.Parsed.GetValue(Thread)), text) { File = file };
        var queued = await call.Runtime.Notifications.AddAsync(call[Name], message, cancellationToken);
        await call.PrintAsync(new { id = queued.Id }, queued.Id);
    }

    private static async Task EditAsync(RuntimeCall call, CancellationToken cancellationToken)
    {
        var (channel, text) = (call.Runtime.Channels.Get(call[Name]), await call.TextAsync(cancellationToken));
        await call.DoneAsync(channel.EditAsync(call[Peer], call[Message], text, cancellationToken), "Edited.");
    }

    private static Task ReactAsync(RuntimeCall call, CancellationToken cancellationToken) => call.DoneAsync(
        call.Runtime.Channels.Get(call[Name])
            .ReactAsync(call[Peer], call[Message], call[Emoji], !call.Parsed.GetValue(Remove), cancellationToken),
        "Done.");

    private static async Task ListAsync(RuntimeCall call, CancellationToken cancellationToken)
    {
        var status = call.Parsed.Choice(
            Status, [.. Enum.GetValues<NotificationState>().Select(state => (WordOf(state), state))]);
        var limit = call.Parsed.Number(AgentFlags.Limit, least: 0) ?? 50;
        await call.PrintAsync(
            from sent in await call.Runtime.Notifications.ListAsync(status, limit, cancellationToken)
            select new
            {
                id = sent.Id,
                channel = sent.Channel,
                peer = sent.Address.Peer,
                thread = sent.Address.Thread,
                status = WordOf(sent.Status),
                text = sent.Text,
                file = sent.FileName,
                messageId = sent.MessageId,
                error = sent.Error,
            });
    }
}
