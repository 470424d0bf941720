using System.Text.RegularExpressions;
using LatticeSql.Agents.Storage;

namespace LatticeSql.Agents.Channels;

/// <summary>Turns a message into a row, a user and a task, in one transaction.</summary>
internal sealed class MessagePipeline(AgentRuntime runtime)
{
    private const string Purpose = "conversation";
    private const int LongestTitle = 80;

    private static readonly TimeSpan FloodWindow = TimeSpan.FromMinutes(1);

    private DateTimeOffset _floodToldAt;

    private RuntimeStore Store => runtime.Store;

    private Table<Row> Rows => Store.Db.Table(Tables.Message);

    public Task<List<Reception>> ReceiveAsync(
        ChatChannel channel, List<InboundMessage> messages, CancellationToken cancellationToken) => Store.WriteAsync(
        async () =>
        {
            var agent = await AgentOfAsync(channel.Options, cancellationToken);
            List<Reception> receptions = [];
            foreach (var message in messages)
            {
                receptions.Add(
                    await RefusalAsync(channel.Options, message, cancellationToken)
                    ?? await TakeAsync(channel, agent, message, cancellationToken));
            }

            return receptions;
        },
        cancellationToken);

    public async Task ReviseAsync(ChatChannel channel, string id, string? text, CancellationToken cancellationToken)
    {
        if (await FindAsync(channel.Options, id, cancellationToken) is not { } known)
        {
            return;
        }

        object values = text is null ? new { text = "", files_json = text } : new { text };
        await Rows.UpdateAsync(known["number"]!, values, cancellationToken);
        if (text is null && known["task_id"] is string taskId
            && await runtime.TaskStore.GetAsync(taskId, cancellationToken) is { HasEnded: false } task)
        {
            await runtime.TaskStore.CancelAsync(task, cancellationToken);
        }
    }

    private static Reception Judge(ChannelOptions options, string? agent, InboundMessage message) =>
        !options.Allows(message.Sender) ? Reception.Blocked
        : agent is null || (string.IsNullOrWhiteSpace(message.Text) && message.Files.Count == 0)
            ? Reception.Ignored
        : !options.RequireMention || message.IsAddressed || Names(message.Text, agent) ? Reception.Accepted
        : Reception.Ignored;

    private static bool Names(string text, string slug) => Regex.IsMatch(
        text, $@"(?<![\w-]){Regex.Escape(slug)}(?![\w-])", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant);

    private async Task<string?> AgentOfAsync(ChannelOptions options, CancellationToken cancellationToken) =>
        options.Agent ?? runtime.FirstConfiguredAgent ?? (await Store.FirstAsync(
            $"SELECT slug FROM {Tables.Agent} WHERE deleted_at IS NULL ORDER BY created_at, slug LIMIT 1",
            null,
            cancellationToken))?.Text("slug");

    private Task<Row?> FindAsync(ChannelOptions options, string id, CancellationToken cancellationToken) =>
        Store.FirstAsync(
            $"SELECT number, created_at, task_id FROM {Tables.Message} WHERE channel = :Name AND external_id = :id",
            new { options.Name, id },
            cancellationToken);

    /// <summary>Why a message is not stored, if it is not.</summary>
    private async Task<Reception?> RefusalAsync(
        ChannelOptions options, InboundMessage message, CancellationToken cancellationToken)
    {
        if (message.IsFromBot)
        {
            return Reception.Ignored;
        }

        if (await FindAsync(options, message.Id, cancellationToken) is { } known)
        {
            if (!(known.Get<DateTimeOffset>("created_at") + message.UniqueFor <= Store.Now))
            {
                return Reception.Repeated;
            }

            await Rows.UpdateAsync(known["number"]!, new { external_id = (string?)null }, cancellationToken);
        }

        return await IsFloodingAsync(options, message.Sender, cancellationToken) ? Reception.Limited : null;
    }

    private async Task<bool> IsFloodingAsync(ChannelOptions options, string sender, CancellationToken cancellationToken)
    {
        const string Recent = $"""
            SELECT count(*) AS n FROM {Tables.Message}
            WHERE channel = :Name AND sender = :sender AND created_at > :since
            """;
        var (most, since) = (options.MessagesPerMinute, Store.Now - FloodWindow);
        var isFlooding = most > 0
            && (await Store.FirstAsync(Recent, new { options.Name, sender, since }, cancellationToken))!
                .Get<int>("n") >= most;
        if (isFlooding && _floodToldAt < since)
        {
            _floodToldAt = Store.Now;
            Store.Options.Logger.Warn(
                $"{options.Name}: a sender is over {most} messages a minute, and the rest are not taken. " +
                "Raise messagesPerMinute if they should be.");
        }

        return isFlooding;
    }

    private async Task<Reception> TakeAsync(
        ChatChannel channel, string? agent, InboundMessage message, CancellationToken cancellationToken)
    {
        var (name, reception) = (channel.Options.Name, Judge(channel.Options, agent, message));
        var user = await runtime.Users.ResolveAsync(name, message.Sender, message.SenderName, cancellationToken);
        var row = Row.From(new
        {
            channel = name,
            external_id = message.Id,
            conversation = channel.ConversationOf(message.Address),
            peer = message.Address.Peer,
            thread = message.Address.Thread,
            sender = message.Sender,
            sender_name = user.Name,
            user_id = user.Id,
            status = Stored.Word(reception),
            agent = reception == Reception.Accepted ? agent : null,
            wants_reply = channel.CanSend,
            created_at = Store.Now,
            text = message.Text,
            files_json = message.Files.Count == 0 ? null : Stored.Json(message.Files),
        });
        await Store.AnnounceAsync(new MessageReceived(name, message));
        var task = reception == Reception.Accepted ? await AddTaskAsync(row, message, cancellationToken) : null;
        await Rows.InsertAsync(row.With("task_id", task?.Id), cancellationToken);
        await Store.AnnounceAsync(new MessageProcessed(name, message, reception, task));
        return reception;
    }

    private async Task<AgentTask> AddTaskAsync(Row row, InboundMessage message, CancellationToken cancellationToken)
    {
        var gist = string.IsNullOrWhiteSpace(message.Text) ? message.Files[0].Name : message.Text.Trim();
        var task = new NewTask(row.Text("agent"), Markdown.Truncate(gist, LongestTitle, "…").ReplaceLineEndings(" "))
        {
            Description = message.Text,
            Context = (await Talk.ReadAsync(Store, row.With("number", long.MaxValue), cancellationToken)).ToString(),
            Purpose = Purpose,
            Channel = row.Text("channel"),
        };
        return await runtime.TaskStore.AddAsync(task, depth: 0, step: null, cancellationToken);
    }
}
