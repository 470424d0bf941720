namespace LatticeSql;

/// <summary>A mail to send. A line break in any header is refused.</summary>
/// <param name="Body">Plain text.</param>
public sealed record OutboundMail(string Body)
{
    /// <summary>Addresses, with commas between them. A reply goes to its mail's sender by default.</summary>
    public string? To { get; init; }

    /// <summary>More addresses.</summary>
    public string? Cc { get; init; }

    /// <summary>The subject. A reply has that of its mail, without which it would leave the thread.</summary>
    public string? Subject { get; init; }

    /// <summary>The <c>message_id</c> of the mail that it answers.</summary>
    public string? InReplyTo { get; init; }

    internal void Check()
    {
        foreach (var (name, value) in new[] { ("to", To), ("cc", Cc), ("subject", Subject) })
        {
            if (value?.Any(c => c is '\u2028' or '\u2029' || (char.IsControl(c) && c != '\t')) == true)
            {
                throw new LatticeException($"'{name}' has a line break or a control character. Give one line.");
            }
        }

        if (InReplyTo is null && (string.IsNullOrWhiteSpace(To) || string.IsNullOrWhiteSpace(Subject)))
        {
            throw new LatticeException("A mail that is no reply needs 'to' and 'subject'.");
        }
    }
}
