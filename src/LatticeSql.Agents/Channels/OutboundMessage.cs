namespace LatticeSql;

/// <summary>Something to send.</summary>
/// <param name="Address">Where it goes.</param>
/// <param name="Text">Markdown. It is empty in the part that has the file.</param>
public sealed record OutboundMessage(ChatAddress Address, string Text)
{
    /// <summary>The <see cref="InboundMessage.Id"/> of what it answers.</summary>
    public string? ReplyTo { get; init; }

    /// <summary>A file, which follows the text.</summary>
    public OutboundFile? File { get; init; }

    /// <summary>Up to 25 characters that are the same each time that one part is tried. The queue sets them.</summary>
    public string? Key { get; init; }
}

/// <summary>A file to send.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Content">Up to 16 MiB.</param>
public sealed record OutboundFile(string Name, ReadOnlyMemory<byte> Content)
{
    private const int MostBytes = 16 << 20;

    internal void Check()
    {
        if (string.IsNullOrWhiteSpace(Name) || Name.Length > 200
            || Name.Any(character => char.IsControl(character) || character is '/' or '\\' or '"'))
        {
            throw new LatticeException("Give the file a name of up to 200 characters, with no folder or quote in it.");
        }

        if (Content.Length is 0 or > MostBytes)
        {
            throw new LatticeException($"'{Name}' is empty, or over {MostBytes >> 20} MiB. Send a link instead.");
        }
    }
}
