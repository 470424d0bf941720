using System.Globalization;
using System.Net;
using Discord;
using Discord.Net;
using Discord.Net.Rest;
using Discord.WebSocket;

namespace LatticeSql.Agents.Discord;

/// <summary>One stay on Discord's gateway. The library reconnects and resumes by itself.</summary>
internal sealed class DiscordGateway(DiscordOptions options, ChannelInbox inbox, CancellationToken cancellationToken)
{
    private static readonly TimeSpan OutagePause = TimeSpan.FromSeconds(1);

    /// <summary>The library gives up on some failures without a word. A bot may start 1,000 sessions a day.</summary>
    private static readonly TimeSpan LongestAbsence = TimeSpan.FromMinutes(2);

    private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private ITimer? _watchdog;
    private volatile bool _isConnected;

    public async Task ListenAsync()
    {
        await using var watchdog = _watchdog = inbox.Clock.CreateTimer(
            _ => _ended.TrySetException(
                new ServiceException("There is no connection, so a new session is started.") { IsTransient = true }),
            null,
            LongestAbsence,
            Timeout.InfiniteTimeSpan);
        await using var client = new DiscordSocketClient(new()
        {
            GatewayIntents = GatewayIntents.Guilds | GatewayIntents.GuildMessages | GatewayIntents.DirectMessages
                | GatewayIntents.MessageContent,
            RestClientProvider = _ => DefaultRestClientProvider.Create(useProxy: true)(options.Root.AbsoluteUri),

            // The next message waits until this one is stored, which keeps their order.
            HandlerTimeout = null,
        });
        client.Connected += () => Report(true, $"Connected as {client.CurrentUser?.Username}.");
        client.Disconnected += OnDisconnectedAsync;
        client.MessageReceived += message =>
            StoreAsync(message, () => inbox.ReceiveAsync(Read(message, client.CurrentUser.Id), cancellationToken));
        client.MessageUpdated += (_, message, _) => message.EditedTimestamp is null
            ? Task.CompletedTask
            : StoreAsync(message, () => inbox.ReviseAsync(Spell(message.Id), message.Content ?? "", cancellationToken));
        client.MessageDeleted += (message, _) => inbox.ReviseAsync(Spell(message.Id), null, cancellationToken);
        await client.LoginAsync(TokenType.Bot, options.Token, validateToken: false);
        await client.StartAsync();
        try
        {
            await _ended.Task.WaitAsync(cancellationToken);
        }
        finally
        {
            await client.StopAsync();
        }
    }

    private static string Spell(ulong id) => id.ToString(CultureInfo.InvariantCulture);

    private static InboundMessage Read(SocketMessage message, ulong self) =>
        new(Spell(message.Id), Spell(message.Author.Id), new(Spell(message.Channel.Id)), message.Content ?? "")
        {
            SenderName = message.Author.GlobalName ?? message.Author.Username,
            IsFromBot = message.Author.IsBot || message.Author.IsWebhook || message.Author.Id == self,
            IsAddressed = message.Channel is IDMChannel || ((IMessage)message).MentionedUserIds.Contains(self)
                || message.Content?.Replace("<@!", "<@").Contains($"<@{self}>") == true
                || (message as SocketUserMessage)?.ReferencedMessage?.Author.Id == self,
            Files = [.. message.Attachments.Select(file => new InboundFile(file.Filename))],
        };

    /// <summary>What no reconnecting can cure, and Discord forbids it for.</summary>
    private static string? LastingCauseOf(Exception? error) => error switch
    {
        null => null,
        WebSocketClosedException { CloseCode: 4004 } or HttpException { HttpCode: HttpStatusCode.Unauthorized } =>
            $"Discord refuses the token. {DiscordApi.TokenRemedy}",
        WebSocketClosedException { CloseCode: 4014 } =>
            "The bot may not read messages. Switch its Message Content Intent on in the developer portal.",
        WebSocketClosedException { CloseCode: >= 4010 and <= 4013 } closed =>
            $"Discord has closed the connection for good, with code {closed.CloseCode}.",
        _ => LastingCauseOf(error.InnerException),
    };

    private Task Report(bool isHealthy, string detail)
    {
        if (!_ended.Task.IsCompleted)
        {
            if (isHealthy || _isConnected)
            {
                _watchdog!.Change(isHealthy ? Timeout.InfiniteTimeSpan : LongestAbsence, Timeout.InfiniteTimeSpan);
            }

            _isConnected = isHealthy;
            inbox.Report(isHealthy, detail);
        }

        return Task.CompletedTask;
    }

    private Task OnDisconnectedAsync(Exception error)
    {
        if (LastingCauseOf(error) is { } cause)
        {
            _ended.TrySetException(new ServiceException(cause));
        }

        return Report(false, $"The connection is lost, and is being made again. {error.GetBaseException().Message}");
    }

    /// <summary>Discord sends nothing twice, so a database that is away is waited for.</summary>
    private async Task StoreAsync(SocketMessage message, Func<Task> store)
    {
        while (message is SocketUserMessage { Type: MessageType.Default or MessageType.Reply })
        {
            try
            {
                await store();
                return;
            }
            catch (LatticeException error) when (error.IsTransient)
            {
                await Task.Delay(OutagePause, cancellationToken);
            }
        }
    }
}
