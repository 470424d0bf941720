using LatticeSql.Processes;

namespace LatticeSql.Agents.Slack;

/// <summary>Converts recordings.</summary>
internal static class Ffmpeg
{
    /// <summary>A playlist passed off as a recording could otherwise have it read other files.</summary>
    private const string Formats = "mov,mp4,m4a,matroska,webm,ogg,mp3,aac,wav,flac";

    private const string LongestSeconds = "1800";

    /// <summary>The first half hour, in one channel at 16 kHz, as <c>wav</c> or a far smaller <c>m4a</c>.</summary>
    public static async Task<byte[]> ConvertAsync(
        string program, ReadOnlyMemory<byte> recording, string kind, CancellationToken cancellationToken)
    {
        // Files and not pipes: MP4 may have its index at the end, and WAV has its length at the start.
        var folder = Directory.CreateTempSubdirectory("lattice-");
        try
        {
            var (input, output) = (Path.Join(folder.FullName, "in"), Path.Join(folder.FullName, $"out.{kind}"));
            await File.WriteAllBytesAsync(input, recording, cancellationToken);
            await RunAsync(
                program,
                [
                    "-nostdin", "-loglevel", "error", "-protocol_whitelist", "file", "-format_whitelist", Formats,
                    "-i", input, "-t", LongestSeconds, "-vn", "-ar", "16000", "-ac", "1", "-b:a", "32k", output,
                ],
                cancellationToken);
            return await File.ReadAllBytesAsync(output, cancellationToken);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    public static Task CheckAsync(string program, CancellationToken cancellationToken) =>
        RunAsync(program, ["-version"], cancellationToken);

    private static async Task RunAsync(string program, string[] arguments, CancellationToken cancellationToken)
    {
        var ended = await Subprocess.RunAsync(new(program, arguments), cancellationToken)
            ?? throw new LatticeException($"'{program}' cannot be started. Install ffmpeg, or name it under speech.");
        if (!ended.Succeeded)
        {
            var cause = Markdown.Truncate(ended.Complaint.Trim().ReplaceLineEndings(" "), 200, "…");
            throw new LatticeException($"ffmpeg cannot read the recording: {cause}");
        }
    }
}
