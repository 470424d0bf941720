using System.Diagnostics;
using System.Text;
using System.Text.Json;
using LatticeSql.Agents.Slack;
using LatticeSql.Tests.Agents;

namespace LatticeSql.Tests.Channels;

public sealed class SlackFileTests
{
    [Fact]
    public async Task Files_and_transcripts_reach_the_prompt_and_the_token_only_Slack()
    {
        var strays = 0;
        await using var elsewhere = new Loopback(_ => Task.Run(() => { strays++; }));
        await using var slack = new FakeSlack();
        await using var crew =
            await Crew.OpenAsync(Scripted.Agents + slack.Config(), Scripted.Answering(prompt => prompt));
        await crew.ListenAsync();
        slack.Files["a.vtt"] = "WEBVTT\r\n\r\n1\r\n00:00.0 --> 00:01.0\r\n- <v A>The whole\r\nspeech\r\n"u8.ToArray();
        object Voice(string status, bool has_more, string content) => new
        {
            name = "clip.m4a",
            subtype = "slack_audio",
            vtt = $"{slack.Url}/files/a.vtt",
            transcription = new { status, preview = new { content, has_more } },
        };
        object[] files =
        [
            slack.File("a.csv", "text/csv", Encoding.Latin1.GetBytes("café")),
            slack.File("b.txt", "text/plain", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes("語")]),
            slack.File("c.png", "image/png", [1, 2]),
            new { name = "d.txt", mimetype = "text/plain", url_private = $"{elsewhere.Url}/d.txt" },
            new { name = "e.txt", mimetype = "text/plain", url_private = $"{slack.Url}/files/unknown" },
            Voice("complete", false, "All of it"),
            Voice("complete", true, "The who"),
            Voice("processing", false, "So far"),
        ];

        slack.Say("", "1.1", new { subtype = "file_share", files });

        await Team.UntilAsync(() => slack.Posts.Count == 1);
        Assert.Matches(
            @"(?s)café.*語.*c\.png\]\n\n.*d\.txt\]\n\(It could not.*e\.txt\]\n\(It could not.*All of it.*" +
            "The whole speech.*So far\n\\(This is only the start",
            (await crew.Tasks.ListAsync()).Single().Result);
        Assert.Equal(0, strays);
    }

    [Fact]
    public async Task A_question_is_answered_though_the_speech_service_stays_down()
    {
        await using var slack = new FakeSlack();
        await using var speech = new Loopback(context => Loopback.AnswerAsync(context, new { }, 503));
        await using var crew = await Crew.OpenAsync(
            $"{Scripted.Agents}runs: {{ maxRetries: 0 }}\n" +
                slack.Config($"speech: {{ type: openai, baseUrl: '{speech.Url}' }}"),
            Scripted.Answering(prompt => prompt));
        await crew.ListenAsync();

        slack.Say("Typed too", "1.1", new { files = new[] { slack.File("a.mp3", "audio/mpeg", [1]) } });

        await Team.UntilAsync(() => slack.Posts.Count == 1);
        Assert.Matches("(?s)Typed too.*could not be read", slack.Posts[0]["text"]);
    }

    [Theory]
    [InlineData(SpeechService.Whisper, "m4a", "/inference voice.wav 16000")]
    [InlineData(SpeechService.OpenAI, "aac", "/v1/audio/transcriptions voice.m4a packed whisper-1 Bearer sk-1")]
    [InlineData(SpeechService.OpenAI, "m4a", "/v1/audio/transcriptions voice.m4a packed whisper-1 Bearer sk-1")]
    public async Task A_recording_is_converted_only_where_the_service_needs_it(
        SpeechService service, string kind, string expected)
    {
        using var folder = new TempFolder();
        using var ffmpeg =
            Process.Start("ffmpeg", ["-v", "error", "-f", "lavfi", "-i", "sine=d=0.2", folder[$"a.{kind}"]]);
        await ffmpeg.WaitForExitAsync();
        await using var slack = new FakeSlack();
        await using var speech = new Loopback(async context =>
        {
            var (request, form) = (context.Request, await context.Request.ReadFormAsync());
            var head = new BinaryReader(form.Files["file"]!.OpenReadStream()).ReadBytes(28);
            var rate = head.AsSpan().StartsWith("RIFF"u8) ? $"{BitConverter.ToInt32(head, 24)}" : "packed";
            var text =
                $"{request.Path} {form.Files[0].FileName} {rate} {form["model"]} {request.Headers.Authorization}";
            await Loopback.AnswerAsync(context, new { text });
        });
        SpeechOptions options =
            new(service) { BaseUrl = new(speech.Url), ApiKey = service == SpeechService.OpenAI ? "sk-1" : null };
        var channel = new SlackChannel(
            new(FakeSlack.BotToken, FakeSlack.AppToken) { BaseUrl = new(slack.Url), Speech = options });
        var recording = await File.ReadAllBytesAsync(folder[$"a.{kind}"]);
        InboundFile Shared(string name, byte[] content) =>
            SlackFile.Describe(JsonSerializer.SerializeToNode(slack.File(name, "audio/mp4", content))!);

        Assert.Equal(expected, await channel.ReadAsync(Shared($"a.{kind}", recording)));
        Assert.Equal(expected, await new Transcriber(options).TranscribeAsync(recording, $".{kind}"));
        var broken = await Assert.ThrowsAsync<LatticeException>(() => channel.ReadAsync(Shared("b.aac", [1, 2, 3])));
        Assert.Contains("ffmpeg cannot read", broken.Message);
    }
}
