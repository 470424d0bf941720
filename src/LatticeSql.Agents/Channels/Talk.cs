using System.Text.Json;
using LatticeSql.Agents.Storage;

namespace LatticeSql.Agents.Channels;

/// <summary>The conversation up to a message, as its agent is told it.</summary>
/// <param name="Message">The message's row.</param>
/// <param name="Earlier">The latest rows before it, oldest first, each with its result.</param>
internal sealed record Talk(Row Message, IReadOnlyList<Row> Earlier)
{
    private const int MostMessages = 30;
    private const int LongestTurn = 4000;
    private const int LongestHistory = 16_000;

    private static readonly string Before = $"""
        SELECT m.external_id, m.sender_name, m.text, m.files_json, t.result
        FROM {Tables.Message} m LEFT JOIN {Tables.Task} t ON t.id = m.task_id
        WHERE m.channel = :channel AND m.conversation = :conversation AND m.number < :number AND m.status <> 'blocked'
        ORDER BY m.number DESC LIMIT {MostMessages}
        """;

    /// <summary>What was said in the thread before any of it was received.</summary>
    public IEnumerable<InboundMessage> Prelude { get; init; } = [];

    /// <summary>The first message that was received, unless the conversation is too long to reach back to it.</summary>
    public string? FirstId =>
        Earlier.Count < MostMessages ? (Earlier is [var first, ..] ? first : Message)["external_id"] as string : null;

    public static async Task<Talk> ReadAsync(RuntimeStore store, Row message, CancellationToken cancellationToken)
    {
        var place = new
        {
            channel = message["channel"],
            conversation = message["conversation"],
            number = message["number"],
        };
        return new(message, [.. (await store.Db.QueryAsync(Before, place, cancellationToken)).Reverse()]);
    }

    public static IReadOnlyList<InboundFile> FilesOf(Row message) =>
        message["files_json"] is string json ? Stored.FromJson<IReadOnlyList<InboundFile>>(json) : [];

    public static ChatAddress AddressOf(Row row) => new(row.Text("peer"), row.Get<string?>("thread"));

    /// <summary>A message's text, and what its files say.</summary>
    public static string Said(Row message) => RunContext.Join(
    [
        message.Text("text"),
        .. FilesOf(message).Select(file => $"[File: {file.Name}]{(file.Text is null ? "" : "\n")}{file.Text}"),
    ]);

    public override string ToString()
    {
        var room = LongestHistory;
        var lines = Turns().Reverse().TakeWhile(line => (room -= line.Length) >= 0).Reverse().ToList();
        return RunContext.Join(
            lines.Count == 0 ? null : $"The conversation so far, oldest first:\n{string.Join('\n', lines)}",
            $"{Json(Message.Text("sender_name"))} has written on {Message.Text("channel")}. " +
            "Your answer is sent to them as it is.");
    }

    // As JSON, nobody's text can pass for another's turn.
    private static string Json(object value) => JsonSerializer.Serialize(value, Stored.Plain);

    private static IEnumerable<Turn> TurnsOf(Row row) =>
        [new("user", row.Text("sender_name"), Said(row)), new("assistant", null, row.Get<string?>("result"))];

    private IEnumerable<string> Turns() =>
        from turn in Prelude
            .Select(said => new Turn(said.IsFromBot ? "bot" : "user", said.SenderName ?? said.Sender, said.Text))
            .Concat(Earlier.SelectMany(TurnsOf))
        where !string.IsNullOrWhiteSpace(turn.Text)
        select Json(turn with { Text = Markdown.Truncate(turn.Text!, LongestTurn, "…") });

    private sealed record Turn(string Role, string? Name, string? Text);
}
