using System.Globalization;
using System.Text;
using LatticeSql.Storage;

namespace LatticeSql.Rendering.Text;

/// <summary>
/// The time in a pass's frontmatter, which must not by itself make a file differ from its last version.
/// </summary>
internal sealed class GeneratedAt(TimeProvider clock)
{
    // Callbacks stamp their frontmatter from the system's clock. An earlier time than this is the user's own data.
    private readonly byte[] _passStart = Encoding.UTF8.GetBytes(ValueText.Timestamp(DateTimeOffset.UtcNow));

    /// <summary>The time that the built-in templates write.</summary>
    public string Text { get; } = ValueText.Timestamp(clock.GetUtcNow());

    private static ReadOnlySpan<byte> Marker => "---\ngenerated_at: \""u8;

    /// <summary>The previous content if it differs only in the times that this pass wrote, and else the new.</summary>
    public byte[] Settle(byte[] content, string name, Func<string, int, byte[]?> readIfOfSize)
    {
        if (content.AsSpan().IndexOf(Marker) < 0 || readIfOfSize(name, content.Length) is not { } previous)
        {
            return content;
        }

        byte[] aged = [.. content];
        for (var at = 0; content.AsSpan(at).IndexOf(Marker) is >= 0 and var found;)
        {
            at += found + Marker.Length;
            var length = Math.Min(Text.Length, content.Length - at);
            var oldTime = previous.AsSpan(at, length);
            if (IsOfThisPass(content.AsSpan(at, length))
                && DateTimeOffset.TryParse(Encoding.UTF8.GetString(oldTime), CultureInfo.InvariantCulture, out _))
            {
                oldTime.CopyTo(aged.AsSpan(at));
            }
        }

        return aged.AsSpan().SequenceEqual(previous) ? previous : content;
    }

    private bool IsOfThisPass(ReadOnlySpan<byte> time) =>
        Ascii.Equals(time, Text.AsSpan(0, time.Length)) || time.SequenceCompareTo(_passStart) >= 0;
}
