using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace LatticeSql.Agents.Slack;

/// <summary>Files to and from Slack.</summary>
internal sealed partial class SlackFiles(SlackOptions options, SlackApi api)
{
    private const int LargestText = 1 << 20;
    private const int LongestText = 100_000;
    private const int LargestRecording = 64 << 20;

    private static readonly TimeSpan LongestTransfer = TimeSpan.FromMinutes(5);

    public async Task<string> UploadAsync(ChatAddress address, OutboundFile file, CancellationToken cancellationToken)
    {
        var wanted = new { filename = file.Name, length = file.Content.Length };
        var slot = await api.PostAsync("files.getUploadURLExternal", wanted, cancellationToken);
        var upload = new HttpRequestMessage(HttpMethod.Post, $"{slot["upload_url"]}")
        {
            Content = new ReadOnlyMemoryContent(file.Content),
        };
        if (await ServiceReply.FetchAsync(upload, LongestTransfer, cancellationToken) is { IsSuccess: false } refusal)
        {
            throw refusal.Refusal($"{refusal.Host} answered the upload with status {refusal.Status}.");
        }

        var id = $"{slot["file_id"]}";
        var files = JsonSerializer.Serialize(new[] { new { id, title = file.Name } });
        await api.PostAsync(
            "files.completeUploadExternal",
            new { files, channel_id = address.Peer, thread_ts = address.Thread },
            cancellationToken);
        return id;
    }

    public Task<ReadOnlyMemory<byte>> DownloadAsync(InboundFile shared, CancellationToken cancellationToken) =>
        FetchAsync(SlackFile.Of(shared).Url, SlackFile.Of(shared).MediaType, cancellationToken);

    public async Task<string?> ReadAsync(InboundFile shared, CancellationToken cancellationToken)
    {
        var file = SlackFile.Of(shared);
        var text = file.IsVoice ? await TranscribeAsync(file, cancellationToken)
            : !file.HasText() ? null
            : file.Size > LargestText ? $"(It is over {LargestText >> 20} MiB, and was not read.)"
            : Decode(await FetchAsync(file.Url, file.MediaType, cancellationToken));
        return text is null ? null : Markdown.Truncate(text, LongestText, "\n(The rest is cut off.)");
    }

    /// <summary>By its byte order mark, and else as UTF-8 or, if it is not that, as Windows-1252.</summary>
    private static string Decode(ReadOnlyMemory<byte> bytes)
    {
        var assumed = System.Text.Unicode.Utf8.IsValid(bytes.Span)
            ? Encoding.UTF8
            : CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
        using var reader = new StreamReader(new MemoryStream(bytes.ToArray()), assumed);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    /// <summary>In each cue of WebVTT, the words follow the line with its times.</summary>
    private static string WordsOf(string subtitles) => string.Join(
        ' ',
        from cue in subtitles.Split("\n\n")
        from line in cue.Split('\n').SkipWhile(line => !line.Contains("-->")).Skip(1)
        where line != ""
        select WebUtility.HtmlDecode(Tag().Replace(line, "")).TrimStart('-', ' '));

    [GeneratedRegex("<[^<>]*>")]
    private static partial Regex Tag();

    private async Task<string> TranscribeAsync(SlackFile file, CancellationToken cancellationToken)
    {
        try
        {
            if (file.SubtitlesUrl is { } url
                && WordsOf(Decode(await FetchAsync(url, "text/vtt", cancellationToken))) is not "" and var words)
            {
                return words;
            }
        }
        catch (ServiceException error) when (!error.IsTransient)
        {
            // The recording itself may still be there.
        }

        if (options.Speech is { } speech && file.Size <= LargestRecording)
        {
            var recording = await FetchAsync(file.Url, file.MediaType, cancellationToken);
            return await new Transcriber(speech).TranscribeAsync(recording, file.Kind, cancellationToken);
        }

        return file.Preview is { } start ? $"{start}\n(This is only the start of the recording.)"
            : throw new LatticeException(options.Speech is null
                ? "Slack has no transcript of a recording. Add 'speech' to the channel."
                : $"A recording is over {LargestRecording >> 20} MiB.");
    }

    private async Task<ReadOnlyMemory<byte>> FetchAsync(
        string? address, string type, CancellationToken cancellationToken)
    {
        // An external file's address is whatever its sharer has chosen.
        var host = options.FileHost;
        if (!Uri.TryCreate(address, UriKind.Absolute, out var url)
            || (url.Scheme, url.IdnHost, url.Port) != (host.Scheme, host.IdnHost, host.Port))
        {
            throw new ServiceException($"It is not on {host.Authority}, the only host that gets the token.");
        }

        var request = new HttpRequestMessage(HttpMethod.Get, url);
        request.Headers.Authorization = new("Bearer", options.BotToken);
        var reply = await ServiceReply.FetchAsync(request, LongestTransfer, cancellationToken);
        var isSignIn = reply.Header("Content-Type")?.Contains("text/html") == true && type != "text/html";
        return reply.IsSuccess && !isSignIn ? reply.Body : throw reply.Refusal(
            $"Slack answered with {(reply.IsSuccess ? "its sign-in page" : $"status {reply.Status}")}. " +
            "Check that the app has the scope files:read.");
    }
}
