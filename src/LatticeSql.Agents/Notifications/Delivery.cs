using LatticeSql.Agents.Channels;
using LatticeSql.Agents.Runs;
using LatticeSql.Agents.Storage;

namespace LatticeSql.Agents.Notifications;

/// <summary>One attempt at a notification. Each part is recorded as it goes, so a crash repeats at most one.</summary>
internal sealed class Delivery(RuntimeStore store, Outbox outbox, ChatChannel channel, Hold hold)
{
    private const int TooManyRequests = 429;

    /// <summary>How long a stopping worker waits for a part that is on its way, which would else be repeated.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

    private Row Row => hold.Row;

    public async Task RunAsync(CancellationToken stopping)
    {
        using var patience = new CancellationTokenSource();
        await using var onStop = stopping.Register(() => patience.CancelAfter(Grace));
        try
        {
            await hold.KeepAsync(token => SendAsync(stopping, token), patience.Token);
            await EndAsync("sent", new { error = (string?)null, file = (byte[]?)null });
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested || hold.IsLost)
        {
            await hold.ReleaseAsync(store.Now, new { });
        }
        catch (Exception error)
        {
            await FailAsync(error);
        }
    }

    private List<OutboundMessage> Parts()
    {
        var (address, text) = (Talk.AddressOf(Row), Row.Text("text"));
        var texts = string.IsNullOrWhiteSpace(text) ? [] : channel.Split(text);
        var parts = texts.Select(one => new OutboundMessage(address, one)).ToList();
        if (Row["file_name"] is string name)
        {
            parts.Add(new(address, "") { File = new(name, Row.Get<byte[]>("file")) });
        }

        var key = Row.Text("id").Replace("-", "")[..18];
        return
        [
            .. parts.Select((part, index) =>
                part with { Key = $"{key}-{index}", ReplyTo = index == 0 ? Row.Get<string?>("reply_to") : null }),
        ];
    }

    private async Task SendAsync(CancellationToken stopping, CancellationToken cancellationToken)
    {
        var (parts, first) = (Parts(), Row.Get<string?>("message_id"));
        for (var sent = Row.Get<int>("parts_sent"); sent < parts.Count; sent++)
        {
            stopping.ThrowIfCancellationRequested();
            var id = await channel.SendAsync(parts[sent], cancellationToken);
            await hold.WriteAsync(new { parts_sent = sent + 1, message_id = first ??= id });
        }
    }

    private async Task FailAsync(Exception error)
    {
        var refusal = error as ServiceException;
        var isOnlyEarly = refusal is { Status: TooManyRequests, RetryAfter: not null };
        var failures = Row.Get<int>("failures") + (isOnlyEarly ? 0 : 1);
        var values = new { error = error.Message, failures };
        if (error is LatticeException { IsTransient: false } || failures >= channel.Options.MaxAttempts)
        {
            await EndAsync("failed", values);
            return;
        }

        store.Options.Logger.Warn($"{channel.Options.Name}: a notification will be tried again. {error.Message}");
        var pause = Backoff.After(Math.Max(failures, 1), refusal?.RetryAfter, firstSeconds: 1);
        await hold.ReleaseAsync(store.Now + pause, values);
    }

    private Task EndAsync(string status, object values) => hold.ReleaseAsync(
        null,
        Row.From(values).With("status", status),
        () => outbox.MoveOnAsync(Row, $"notification.{status}", CancellationToken.None));
}
