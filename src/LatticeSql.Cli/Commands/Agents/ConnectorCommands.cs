using System.CommandLine;

namespace LatticeSql.Cli.Commands.Agents;

internal static class ConnectorCommands
{
    private static readonly Argument<string> Name = new("connector") { Description = "Its name in the config." };
    private static readonly Option<bool> Full = Flags.Switch("--full", "Fetch everything again.");
    private static readonly Option<string> To = Flags.Text("--to", "addresses", "With commas between them.");
    private static readonly Option<string> Cc = Flags.Text("--cc", "addresses", "Who gets a copy.");
    private static readonly Option<string> Subject = Flags.Text("--subject", "text", "The subject.");
    private static readonly Option<string> ReplyTo = Flags.Text("--in-reply-to", "id", "The message_id of a mail.");

    public static Command Connectors() => new("connector", "Mail and calendars that become rows.")
    {
        new Command("list", "Show how each one's last sync has ended.").OnRuntime(async (call, token) =>
            await call.PrintAsync(ChannelCommands.Shown(await call.Runtime.Connectors.HealthAsync(token)))),
    };

    public static Command Sync() =>
        new Command("sync", "Bring a connector's rows, and the files, up to date now.") { Name, Full, Flags.Output }
            .OnRuntime(SyncAsync);

    public static Command Mail() =>
        new Command("mail", "Send a mail through Gmail.") { Name, To, Cc, Subject, ReplyTo, AgentFlags.Text }
            .OnRuntime(MailAsync);

    private static async Task SyncAsync(RuntimeCall call, CancellationToken cancellationToken)
    {
        var (stored, removed) =
            await call.Runtime.Connectors.SyncAsync(call[Name], call.Parsed.GetValue(Full), cancellationToken);
        await call.Runtime.Db.SyncAsync(call.Parsed.OutputFolder(), null, cancellationToken);
        await call.PrintAsync(new { stored, removed }, $"{stored} stored, {removed} removed.");
    }

    private static async Task MailAsync(RuntimeCall call, CancellationToken cancellationToken)
    {
        var gmail = call.Runtime.Connectors.Get(call[Name]) as GmailConnector
            ?? throw new LatticeException($"'{call[Name]}' sends no mail. Name a connector of the type gmail.");
        var mail = new OutboundMail(await call.TextAsync(cancellationToken))
        {
            To = call.Parsed.GetValue(To),
            Cc = call.Parsed.GetValue(Cc),
            Subject = call.Parsed.GetValue(Subject),
            InReplyTo = call.Parsed.GetValue(ReplyTo),
        };
        var id = await gmail.SendAsync(mail, cancellationToken);
        await call.PrintAsync(new { id }, id);
    }
}
