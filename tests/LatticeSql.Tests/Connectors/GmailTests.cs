using System.Buffers.Text;
using System.Text;
using LatticeSql.Tests.Agents;
using MimeKit;
using static LatticeSql.Tests.Support.FakeGoogleMail;

namespace LatticeSql.Tests.Connectors;

public sealed class GmailTests
{
    [Fact]
    public async Task Nested_parts_and_character_sets_become_plain_text()
    {
        await using var google = new FakeGoogle();
        await using var crew = await Crew.OpenAsync(google.Config());
        static object Text(string text, string actual, string? named = null) => Part(
            "text/plain",
            (CodePagesEncodingProvider.Instance.GetEncoding(actual) ?? Encoding.GetEncoding(actual)).GetBytes(text),
            named ?? actual);
        static object Either(params object[] parts) => new { mimeType = "multipart/alternative", parts };
        var html =
            Part("text/html", "<style>p{}</style><p>Fish &amp;\n chips</p><br>Peas<script>x()</script>"u8.ToArray());
        google.Mail.Add("a", () => Letter(
            "=?ISO-8859-1?Q?Gr=FC=DFe?=",
            Either(html, new { mimeType = "multipart/related", parts = new[] { Text("café\r\n€", "windows-1252") } }),
            Either(Text("\r\n", "utf-8"), html),
            Text("日本語", "iso-2022-jp"),
            Text("Привет", "koi8-r"),
            Text("naïve", "utf-8", named: "iso-8859-1"),
            Text("déjà", "windows-1252", named: "no-such-set"),
            Text("wide", "utf-16"),
            new { mimeType = "text/plain", body = new { attachmentId = "TGFyZ2U=" } },
            Part("text/plain", "Attached"u8.ToArray(), filename: "a.txt")));
        google.Mail.Add("b", () => new { });
        google.Mail.Add("c", () => Enumerable.Range(0, 40).Aggregate(html, (inner, _) => Either(inner)));

        await crew.Runtime.Connectors.SyncAsync("gmail");

        var row = (await crew.Project.Db.Table("bot_email").GetAsync("gmail:a"))!;
        Assert.Equal(("Grüße", "a.txt"), (row.Text("subject"), row.Text("attachments")));
        Assert.Equal(
            ["café\n€", "Fish & chips\nPeas", "日本語", "Привет", "naïve", "déjà", "wide", "Large"],
            row.Text("body").Split("\n\n"));
        Assert.Equal(3, await crew.Project.Db.Table("bot_email").CountAsync());
    }

    [Fact]
    public async Task Only_an_agent_that_may_send_replies_and_it_stays_in_the_thread()
    {
        await using var google = new FakeGoogle();
        google.Mail.Add("a", "Text");
        const string Body = "Grüße\n.\nBcc: x@example.com";
        await using var crew = await Crew.OpenAsync(
            google.Config() + "agents: { ann: { adapter: script, sendsThrough: gmail }, bob: { adapter: script } }",
            Scripted.Options(async (run, token) => run.Tools.FirstOrDefault(one => one.Name == "gmail_send") is { } send
                ? $"{await send.InvokeAsync(new() { ["body"] = Body, ["inReplyTo"] = "a" }, token)}"
                : "No tool"));

        Assert.Equal("No tool", (await crew.DoAsync("Answer", "bob")).Result);
        Assert.Contains("sent1", (await crew.DoAsync("Answer")).Result);

        var sent = Assert.Single(google.Mail.Sent);
        using var mail = MimeMessage.Load(new MemoryStream(Base64Url.DecodeFromChars($"{sent["raw"]}")));
        Assert.Equal(
            ("ta", "Re: About a", "second@example.com"), ($"{sent["threadId"]}", mail.Subject, mail.InReplyTo));
        Assert.Equal(["first@example.com", "second@example.com"], mail.References);
        Assert.Equal("jo@example.com", Assert.Single(mail.GetRecipients()).Address);
        Assert.StartsWith("Grüße", mail.TextBody);
    }

    [Fact]
    public async Task A_bad_header_is_refused_and_a_mail_that_may_have_gone_is_not_sent_again()
    {
        await using var google = new FakeGoogle();
        await using var crew = await Crew.OpenAsync(google.Config());
        var gmail = (GmailConnector)crew.Runtime.Connectors.Get("gmail");
        var good = new OutboundMail("Text") { To = "jo@example.com", Subject = "Hello" };
        OutboundMail[] bad =
        [
            good with { Subject = "Hello\r\nBcc: x@example.com" },
            good with { To = "jo@example.com\nBcc: x@example.com" },
            good with { Cc = "a@example.com\u2028" }, good with { To = "jo" }, good with { InReplyTo = "../profile" },
        ];
        var sends = 0;
        google.Gate = request =>
            Task.FromResult<int?>(
                request.Path.Value!.EndsWith("send", StringComparison.Ordinal) ? ++sends == 1 ? 429 : 500 : null);

        foreach (var mail in bad)
        {
            await Assert.ThrowsAsync<LatticeException>(() => gmail.SendAsync(mail));
        }

        var unsure = await Assert.ThrowsAsync<ServiceException>(() => gmail.SendAsync(good));
        Assert.Equal((500, false, 2), (unsure.Status, unsure.IsTransient, sends));
    }

    [Theory]
    [InlineData("{ keyFile: key.json, subject: ann@example.org }", HealthState.Healthy, "It reads")]
    [InlineData("{ keyFile: key.json, subject: eve@example.org }", HealthState.Failing, "domain-wide delegation")]
    [InlineData("{ clientId: id, clientSecret: shh, refreshToken: old-one }", HealthState.Failing, "Grant a new one")]
    [InlineData("{ clientId: id, clientSecret: old-one, refreshToken: r }", HealthState.Failing, "clientSecret")]
    public async Task Credentials_are_tried_and_a_refusal_names_its_remedy(
        string credentials, HealthState expected, string detail)
    {
        await using var google = new FakeGoogle();
        await using var crew = await Crew.OpenAsync(google.Config(credentials));
        await File.WriteAllTextAsync(crew.Project.Folder["key.json"], google.KeyFile, Encoding.Unicode);

        var found = await crew.Runtime.CheckCredentialsAsync();

        Assert.Equal([expected, expected], found.Select(one => one.Status));
        Assert.All(
            found, one => Assert.True(one.Detail.Contains(detail) && !one.Detail.Contains("old-one"), one.Detail));
    }
}
