using System.Buffers.Binary;
using LatticeSql.Agents.Slack;

namespace LatticeSql;

/// <summary>The client of a speech-to-text service.</summary>
/// <param name="options">The service.</param>
public sealed class Transcriber(SpeechOptions options)
{
    private const int OpenAIMost = 25_000_000;

    private static readonly TimeSpan LongestAnswer = TimeSpan.FromMinutes(10);
    private static readonly string[] OpenAIReads = ["flac", "mp3", "mp4", "m4a", "ogg", "wav", "webm"];

    private bool IsOpenAI => options.Service == SpeechService.OpenAI;

    private Uri Root => options.BaseUrl switch
    {
        null => new(IsOpenAI ? "https://api.openai.com/v1/" : "http://127.0.0.1:8080/"),
        { AbsolutePath: "/" } bare when IsOpenAI => new(bare, "v1/"),
        var url => new($"{url.AbsoluteUri.TrimEnd('/')}/"),
    };

    /// <summary>What is said in a recording. Of one that ffmpeg has to convert, the first half hour.</summary>
    /// <param name="recording">The file.</param>
    /// <param name="kind">Its usual extension, such as <c>m4a</c>.</param>
    /// <param name="cancellationToken">Gives up.</param>
    public async Task<string> TranscribeAsync(
        ReadOnlyMemory<byte> recording, string kind, CancellationToken cancellationToken = default)
    {
        kind = kind.TrimStart('.').ToLowerInvariant();
        if (IsOpenAI ? !OpenAIReads.Contains(kind) || recording.Length > OpenAIMost : !IsWhispersWave(recording.Span))
        {
            kind = IsOpenAI ? "m4a" : "wav";
            recording = await Ffmpeg.ConvertAsync(options.Ffmpeg, recording, kind, cancellationToken);
        }

        var form = new MultipartFormDataContent
        {
            { new ReadOnlyMemoryContent(recording), "\"file\"", $"\"voice.{(IsOpenAI ? kind : "wav")}\"" },
            { new StringContent("json"), "\"response_format\"" },
        };
        (string Name, string? Value)[] fields =
            [("model", IsOpenAI ? options.Model : null), ("language", options.Language)];
        foreach (var (name, value) in fields.Where(field => field.Value is not null))
        {
            form.Add(new StringContent(value!), $"\"{name}\"");
        }

        var reply = await CallAsync(IsOpenAI ? "audio/transcriptions" : "inference", form, cancellationToken);
        return reply.IsSuccess && reply.Json?["text"] is { } text ? $"{text}".Trim() : throw RefusalOf(reply);
    }

    internal async Task CheckAsync(CancellationToken cancellationToken)
    {
        if (await CallAsync(IsOpenAI ? "models" : "", null, cancellationToken) is { Status: 401 } reply)
        {
            throw RefusalOf(reply);
        }

        await (IsOpenAI ? Task.CompletedTask : Ffmpeg.CheckAsync(options.Ffmpeg, cancellationToken));
    }

    /// <summary>whisper.cpp reads WAV of 16,000 samples a second.</summary>
    private static bool IsWhispersWave(ReadOnlySpan<byte> bytes) => bytes.Length > 28 && bytes.StartsWith("RIFF"u8)
        && bytes[8..].StartsWith("WAVEfmt "u8) && BinaryPrimitives.ReadInt32LittleEndian(bytes[24..]) == 16_000;

    private static ServiceException RefusalOf(ServiceReply reply) => reply.Refusal(
        $"{reply.Host} answered {reply.Status}, and with no transcript. " +
        $"Check {(reply.Status == 401 ? "the apiKey" : "the baseUrl and the model")} under speech.");

    private Task<ServiceReply> CallAsync(string path, HttpContent? form, CancellationToken cancellationToken)
    {
        var request = new HttpRequestMessage(form is null ? HttpMethod.Get : HttpMethod.Post, new Uri(Root, path))
        {
            Content = form,
            Headers = { Authorization = options.ApiKey is { } key ? new("Bearer", key) : null },
        };
        return ServiceReply.FetchAsync(request, LongestAnswer, cancellationToken);
    }
}
