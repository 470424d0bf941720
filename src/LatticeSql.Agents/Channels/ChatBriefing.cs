using System.ComponentModel;
using System.Text;
using LatticeSql.Agents.Execution;
using LatticeSql.Agents.Storage;
using Microsoft.Extensions.AI;

namespace LatticeSql.Agents.Channels;

/// <summary>
/// What a run has for a task that a message has started. Whatever takes a service's time is done here, and so
/// delays no acknowledgement.
/// </summary>
internal sealed class ChatBriefing(RunScope scope, Row message)
{
    private AgentRuntime Runtime => scope.Runtime;

    private ChatChannel? Channel => Runtime.Channels.Roster.Find(message.Text("channel"));

    private bool IsLastAttempt => scope.Claim.Task.Failures >= scope.Options.Runs.MaxRetries;

    public static async Task<ChatBriefing?> FindAsync(RunScope scope, CancellationToken cancellationToken) =>
        await scope.Runtime.Outbox.MessageOfAsync(scope.Claim.Task, cancellationToken) is { } message
            ? new(scope, message)
            : null;

    public IEnumerable<AIFunction> Tools() =>
        message.Get<bool>("wants_reply") ? [LatticeTools.Define(Runtime.Db, "attach", AttachAsync, false)] : [];

    /// <summary>The conversation as it is now, since answers may have come while the task waited.</summary>
    public async Task<string> PromptAsync(CancellationToken cancellationToken)
    {
        var talk = await Talk.ReadAsync(Runtime.Store, await ReadFilesAsync(cancellationToken), cancellationToken);
        talk = talk with { Prelude = await PreludeAsync(talk, cancellationToken) };
        return RunContext.Join(talk.ToString(), Talk.Said(talk.Message));
    }

    private async Task<Row> ReadFilesAsync(CancellationToken cancellationToken)
    {
        var files = Talk.FilesOf(message);
        if (Channel is not { } channel || files.All(file => file.Text is not null))
        {
            return message;
        }

        List<InboundFile> read = [];
        foreach (var file in files)
        {
            try
            {
                read.Add(file with { Text = file.Text ?? await channel.ReadAsync(file, cancellationToken) });
            }
            catch (LatticeException error) when (!error.IsTransient || IsLastAttempt)
            {
                scope.Options.Logger.Warn($"{channel.Options.Name}: a file cannot be read. {error.Message}");
                read.Add(file with { Text = "(It could not be read.)" });
            }
        }

        var values = new { files_json = Stored.Json<IReadOnlyList<InboundFile>>(read) };
        await scope.FenceAsync(
            () => Runtime.Db.Table(Tables.Message).UpdateAsync(message["number"]!, values, cancellationToken),
            cancellationToken);
        return message.With(nameof(values.files_json), values.files_json);
    }

    private async Task<IEnumerable<InboundMessage>> PreludeAsync(Talk talk, CancellationToken cancellationToken)
    {
        try
        {
            return Channel is { } channel && talk.FirstId is { } first
                ? (await channel.EarlierAsync(Talk.AddressOf(message), first, cancellationToken))
                    .Where(said => channel.Options.Allows(said.Sender))
                : [];
        }
        catch (ServiceException error)
        {
            scope.Options.Logger.Warn($"{message.Text("channel")}: a thread's start cannot be read. {error.Message}");
            return [];
        }
    }

    [Description("Sends a text file to the conversation, ahead of your answer.")]
    private async Task<string> AttachAsync(
        [Description("With its extension.")] string name, string content, CancellationToken cancellationToken = default)
    {
        var file = new OutboundFile(name, Encoding.UTF8.GetBytes(content));
        file.Check();
        await Runtime.Outbox.AnswerAsync(message, "", file, cancellationToken);
        return Row.From(new { ok = true }).ToString();
    }
}
