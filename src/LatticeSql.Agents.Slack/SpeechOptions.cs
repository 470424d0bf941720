namespace LatticeSql;

/// <summary>A service that turns speech into text.</summary>
public enum SpeechService
{
    /// <summary>The server of whisper.cpp.</summary>
    Whisper,

    /// <summary>OpenAI, or any service with its endpoint for transcriptions.</summary>
    OpenAI,
}

/// <summary>How recordings are transcribed.</summary>
/// <param name="Service">The service.</param>
public sealed record SpeechOptions(SpeechService Service)
{
    /// <summary>Another address than <c>http://127.0.0.1:8080</c> or <c>https://api.openai.com/v1</c>.</summary>
    public Uri? BaseUrl { get; init; }

    /// <summary>The key. No message shows it.</summary>
    public string? ApiKey { get; init; }

    /// <summary>OpenAI's model. <c>whisper-1</c> by default.</summary>
    public string Model { get; init; } = "whisper-1";

    /// <summary>The language's code, if it is known.</summary>
    public string? Language { get; init; }

    /// <summary>The program that converts what the service cannot read: a path, or a name on the PATH.</summary>
    public string Ffmpeg { get; init; } = "ffmpeg";

    /// <summary>Never shows the key.</summary>
    public override string ToString() => $"{nameof(SpeechOptions)} {{ Service = {Service} }}";

    internal static SpeechOptions Read(Setting section)
    {
        section.Only("type", "baseUrl", "apiKey", "model", "language", "ffmpeg");
        var type = section.Required("type").OneOf("type", "whisper", "openai");
        var usual = new SpeechOptions(type == "openai" ? SpeechService.OpenAI : SpeechService.Whisper);
        var needsKey = usual.Service == SpeechService.OpenAI && section["baseUrl"] is null;
        return usual with
        {
            BaseUrl = section["baseUrl"]?.Url(),
            ApiKey = (needsKey ? section.Required("apiKey") : section["apiKey"])?.Secret(),
            Model = section["model"]?.Name() ?? usual.Model,
            Language = section["language"]?.Name(),
            Ffmpeg = section["ffmpeg"] is not { } program ? usual.Ffmpeg
                : Path.GetFileName(program.Name()) == program.Name() ? program.Name()
                : program.FullPath(),
        };
    }
}
