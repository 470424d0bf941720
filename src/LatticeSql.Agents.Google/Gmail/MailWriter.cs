using System.Buffers.Text;
using System.Text.Json.Nodes;
using MimeKit;
using MimeKit.Utils;

namespace LatticeSql.Agents.Google;

/// <summary>Spells a mail as Gmail takes it.</summary>
internal static class MailWriter
{
    /// <param name="mail">The mail.</param>
    /// <param name="sender">The mailbox's address.</param>
    /// <param name="original">The mail that it answers, with its headers.</param>
    public static string Write(OutboundMail mail, string sender, JsonObject? original)
    {
        var answered = original?["payload"];
        using var message = new MimeMessage
        {
            // The usual id would give away the machine's name.
            MessageId = MimeUtils.GenerateMessageId(sender.Split('@')[^1]),
            Subject = original is null ? mail.Subject! : Answering(MailReader.Header(answered, "Subject") ?? ""),
            Body = new TextPart("plain") { Text = mail.Body },
        };
        message.From.AddRange(Addresses(sender, "from"));
        message.To.AddRange(Addresses(
            mail.To ?? MailReader.RawHeader(answered, "Reply-To") ?? MailReader.RawHeader(answered, "From"), "to"));
        message.Cc.AddRange(string.IsNullOrWhiteSpace(mail.Cc) ? [] : Addresses(mail.Cc, "cc"));
        if (Ids(answered, "Message-ID").FirstOrDefault() is { } parent)
        {
            message.InReplyTo = parent;
            message.References.AddRange(Ids(answered, "References").Append(parent).Distinct());
        }

        var format = FormatOptions.Default.Clone();
        format.NewLineFormat = NewLineFormat.Dos;
        using var bytes = new MemoryStream();
        message.Prepare(EncodingConstraint.SevenBit);
        message.WriteTo(format, bytes);
        return Base64Url.EncodeToString(bytes.ToArray());
    }

    private static string Answering(string subject) =>
        subject.StartsWith("Re:", StringComparison.OrdinalIgnoreCase) ? subject : $"Re: {subject}";

    private static IEnumerable<string> Ids(JsonNode? part, string header) =>
        MimeUtils.EnumerateReferences(MailReader.RawHeader(part, header) ?? "");

    private static List<MailboxAddress> Addresses(string? text, string header) =>
        InternetAddressList.TryParse(text?.Replace(';', ',') ?? "", out var list)
        && list.Mailboxes.ToList() is [_, ..] found && found.TrueForAll(address => address.Address.Contains('@'))
            ? found
            : throw new LatticeException($"'{header}' is no list of addresses. Write it like ann@example.org.");
}
