using System.ComponentModel;
using System.Text.Json.Nodes;
using LatticeSql.Agents.Google;
using Microsoft.Extensions.AI;

namespace LatticeSql;

/// <summary>Keeps <c>bot_email</c> in step with a mailbox, but for its spam and its bin, and sends from it.</summary>
/// <param name="options">The mailbox.</param>
public sealed class GmailConnector(GoogleOptions options) : Connector(options)
{
    private const string Host = "gmail.googleapis.com";
    private const string Root = "gmail/v1/users/me";

    // Two tokens, so that an account which may only read can still sign in.
    private readonly GoogleApi _reading = new(options, Host, Root, "gmail.readonly");
    private readonly GoogleApi _sending = new(options, Host, Root, "gmail.send");

    /// <inheritdoc/>
    public override async Task SyncAsync(SyncSession session, CancellationToken cancellationToken) =>
        await new GmailSync(session, options, _reading).RunAsync(
            $"{await AddressAsync(cancellationToken)} {options.Since:o}", cancellationToken);

    /// <inheritdoc/>
    public override async Task<string> CheckAsync(CancellationToken cancellationToken = default) =>
        $"It reads the mail of {await AddressAsync(cancellationToken)}.";

    /// <summary>One tool, <c>NAME_send</c>.</summary>
    public override IEnumerable<AIFunction> CreateSendingTools(Lattice db) =>
        [LatticeTools.Define(db, $"{Options.Name}_send", SendForAgentAsync, isReadOnly: false)];

    /// <summary>Sends a mail now, and returns Gmail's id for it.</summary>
    /// <exception cref="ServiceException">It is transient only if the mail has surely not gone.</exception>
    public async Task<string> SendAsync(OutboundMail mail, CancellationToken cancellationToken = default)
    {
        mail.Check();
        var original = mail.InReplyTo?.Split(':')[^1] is { } id
            ? await _reading.GetAsync(GmailSync.PathOf(id), new { format = "metadata" }, cancellationToken)
            : null;
        var body = new JsonObject { ["raw"] = MailWriter.Write(mail, await AddressAsync(cancellationToken), original) };
        if (original is not null)
        {
            body["threadId"] = $"{original["threadId"]}";
        }

        try
        {
            return $"{(await _sending.PostAsync("messages/send", body, cancellationToken))["id"]}";
        }
        catch (ServiceException error) when (error is { IsTransient: true, Status: null or 200 or >= 500 })
        {
            throw new ServiceException($"{error.Message} The mail may have gone. Do not send it again unchecked.")
            {
                Status = error.Status,
            };
        }
    }

    private async Task<string> AddressAsync(CancellationToken cancellationToken) =>
        $"{(await _reading.GetAsync("profile", new { }, cancellationToken))["emailAddress"]}";

    [Description("Sends a mail, or a reply in a mail's thread. It cannot be taken back.")]
    private async Task<string> SendForAgentAsync(
        [Description("Plain text.")] string body,
        [Description("Addresses, with commas between them. A reply goes to its sender by default.")] string? to = null,
        [Description("A reply keeps its thread's.")] string? subject = null,
        string? cc = null,
        [Description("The message_id of the mail that it answers.")] string? inReplyTo = null,
        CancellationToken cancellationToken = default)
    {
        var mail = new OutboundMail(body) { To = to, Subject = subject, Cc = cc, InReplyTo = inReplyTo };
        return Row.From(new { ok = true, id = await SendAsync(mail, cancellationToken) }).ToString();
    }
}
