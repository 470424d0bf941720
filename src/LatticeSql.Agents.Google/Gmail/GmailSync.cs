using System.Text.Json.Nodes;

namespace LatticeSql.Agents.Google;

/// <summary>
/// Both listings only name mails. Each is then fetched as it is now, so the order of a mail's changes cannot matter.
/// </summary>
internal sealed class GmailSync(SyncSession session, GoogleOptions options, GoogleApi api)
    : PagedSync(session, options.Name, Tables.Email)
{
    private const int PageSize = 100;
    private const int FetchesAtOnce = 8;

    private static readonly string[] KindsOfChange =
        ["messagesAdded", "messagesDeleted", "labelsAdded", "labelsRemoved"];

    protected override bool CatchesUp => true;

    public static string PathOf(string id) => id != "" && id.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_')
        ? $"messages/{id}"
        : throw new LatticeException("That is no id of a mail. Give the message_id of its row.");

    // Read before the listing, or mail that arrives during it would be lost.
    protected override async Task<string?> PresentAsync(CancellationToken cancellationToken) =>
        $"{(await api.GetAsync("profile", new { }, cancellationToken))["historyId"]}";

    protected override bool HasExpired(ServiceException error, Cursor cursor) => error.Status == 404 && !cursor.IsFull;

    protected override async Task<Page> FetchAsync(Cursor cursor, CancellationToken cancellationToken)
    {
        var query = Row.From(new { maxResults = PageSize, pageToken = cursor.Page });
        var q = options.SinceTime is { } since ? $"after:{since.ToUnixTimeSeconds()}" : null;
        var listing = cursor.IsFull
            ? await api.GetAsync("messages", query.With("q", q), cancellationToken)
            : await api.GetAsync("history", query.With("startHistoryId", cursor.Position), cancellationToken);
        var named = cursor.IsFull ? Items(listing, "messages") :
            from record in Items(listing, "history")
            from change in KindsOfChange.SelectMany(kind => Items(record, kind))
            select change["message"]!;
        var changes = named.Select(mail => (Id: $"{mail["id"]}", Row: (Row?)null)).Distinct().ToArray();
        await Parallel.ForAsync(
            0,
            changes.Length,
            new ParallelOptions { MaxDegreeOfParallelism = FetchesAtOnce, CancellationToken = cancellationToken },
            async (index, token) => changes[index].Row = await FetchAsync(changes[index].Id, token));

        // The history's own id is the mailbox's present, which is only true of its last page.
        return new(changes, (string?)listing["nextPageToken"], cursor.IsFull ? null : listing["historyId"]?.ToString());
    }

    private static IEnumerable<JsonNode> Items(JsonNode owner, string name) =>
        owner[name]?.AsArray().OfType<JsonNode>() ?? [];

    /// <summary>A mail whose parts cannot be read must not hold up all that come after it.</summary>
    private async Task<JsonObject> FetchWholeAsync(string id, CancellationToken cancellationToken)
    {
        try
        {
            return await api.GetAsync(PathOf(id), new { format = "full" }, cancellationToken);
        }
        catch (ServiceException error) when (error.Status == 200)
        {
            return await api.GetAsync(PathOf(id), new { format = "metadata" }, cancellationToken);
        }
    }

    /// <summary>Null for a mail that is gone, or is spam or in the bin.</summary>
    private async Task<Row?> FetchAsync(string id, CancellationToken cancellationToken)
    {
        try
        {
            var message = await FetchWholeAsync(id, cancellationToken);
            return MailReader.Labels(message).Any(label => label is "SPAM" or "TRASH")
                ? null
                : await MailReader.ReadAsync(message, FetchPartAsync);
        }
        catch (ServiceException error) when (error.Status == 404)
        {
            return null;
        }

        async Task<string> FetchPartAsync(string part)
        {
            var path = $"{PathOf(id)}/attachments/{Uri.EscapeDataString(part)}";
            return $"{(await api.GetAsync(path, new { }, cancellationToken))["data"]}";
        }
    }
}
