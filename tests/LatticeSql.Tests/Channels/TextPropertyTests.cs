using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using CsCheck;
using LatticeSql.Agents.Slack;
using LatticeSql.Agents.Webhook;

namespace LatticeSql.Tests.Channels;

public sealed class TextPropertyTests
{
    private static readonly string[] Prose =
        ["word", " ", "\n", "\n\n", "👩‍👩‍👧", "e\u0301", "😀", "語", new string('x', 70), "\r\n"];

    private static readonly string[] Marks =
    [
        "<", ">", "&", "&lt;", "&#60;", "\\<", "@U1", "!here", "!subteam^S1", "<@U1>", "<!channel>", "[", "](", ")",
        "|", "`", "```", "\n", "*", "# ", "> ", "- ", "https://a.example/", "<https://a.example/|x>", " ",
        "\n|-|-|\n", "![", "~~",
    ];

    [Fact]
    public void Parts_fit_lose_nothing_and_break_no_character_or_block()
    {
        var block = Gen.Select(Text(Prose, 30), Gen.Bool, (text, isCode) => isCode ? $"\n```cs\n{text}\n```\n" : text);
        Seeded.Check(Gen.Select(block.Array[1, 6], Gen.Int[100, 300]), 1500, given =>
        {
            var (blocks, longest) = given;
            var parts = MessageText.Split(string.Concat(blocks), longest);

            Assert.All(parts, part => Assert.InRange(part.Length, 1, longest));
            Assert.All(parts, part => Assert.True(Regex.Count(part, "^```", RegexOptions.Multiline) % 2 == 0, part));
            Assert.Equal(Characters(string.Concat(blocks)), parts.SelectMany(Characters));
            Assert.All(
                blocks.Where(one => one.Contains("```") && one.Length <= longest),
                whole => Assert.Contains(parts, part => part.Contains(whole.ReplaceLineEndings("\n").Trim())));
        });
    }

    [Fact]
    public void Any_text_is_split_into_parts_that_fit() =>
        Seeded.Check(Text([.. Prose, .. Marks, "~~~", new string('\u0301', 150)], 60), 2000, text =>
            Assert.All(MessageText.Split(text, 100), part =>
                Assert.True(part.Length <= 100 && Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(part)) == part)));

    [Fact]
    public void No_markdown_becomes_a_ping_on_Slack() => Seeded.Check(Text(Marks, 12), 10_000, text =>
        Assert.DoesNotMatch("<(?!https?://|mailto:|#C)", Mrkdwn.From(text, Pings.None)));

    [Theory]
    [InlineData("**a** *b* ~~c~~ `<d>`", "*a* _b_ ~c~ `&lt;d&gt;`")]
    [InlineData(
        "# Title\n\n[a & b](https://a.example/?x=1&y=|)", "*Title*\n\n<https://a.example/?x=1&amp;y=%7C|a &amp; b>")]
    [InlineData("- a\n  - b\n\n3. c\n4. d", "• a\n    • b\n\n3. c\n4. d")]
    [InlineData("> a\n> b\n\n```cs\nx **y** < z\n```", "> a\n> b\n\n```\nx **y** &lt; z\n```")]
    [InlineData("| a | b |\n|---|---|\n| 1 | 2 |\n\nEnd", "```\n| a | b |\n|---|---|\n| 1 | 2 |\n```\n\nEnd")]
    [InlineData("[all](!channel) <@U1> <!here> snake_case_name", "all (!channel) <@U1> &lt;!here&gt; snake_case_name")]
    [InlineData(
        "See below.\n\n[1]: https://a.example\n[ERROR]: timeout",
        "See below.\n\n[1]: https://a.example\n[ERROR]: timeout")]
    public void Markdown_becomes_mrkdwn(string markdown, string expected) =>
        Assert.Equal(expected, Mrkdwn.From(markdown, Pings.Users));

    [Fact]
    public void Text_that_grows_when_it_is_escaped_still_fits_Slack() => Assert.All(
        Mrkdwn.Split(new string('&', 9000) + new string('[', 5000)),
        part => Assert.InRange(Mrkdwn.From(part, Pings.None).Length, 1, 3800));

    [Fact]
    public void Any_body_is_a_message_or_bad_json()
    {
        string[] tokens =
            ["{", "}", "\"id\":", "\"text\":", "\"\\ud800\"", "\"\\ud800\":", "1", "null", "[]", ",", "\"a\""];
        Seeded.Check(Text(tokens, 5), 10_000, text =>
        {
            var error = Record.Exception(() => WebhookBody.Read(Encoding.UTF8.GetBytes($"{{{text}}}"), new()));
            Assert.True(error is null or JsonException, $"{text}: {error}");
        });
    }

    private static Gen<string> Text(string[] pieces, int most) =>
        Gen.Int[0, pieces.Length - 1].Array[0, most].Select(picks => string.Concat(picks.Select(pick => pieces[pick])));

    private static List<string> Characters(string text)
    {
        var rest = Regex.Replace(text, "^```(cs)?$", "", RegexOptions.Multiline);
        return
        [
            .. StringInfo.ParseCombiningCharacters(rest).Select(start => StringInfo.GetNextTextElement(rest, start))
                .Where(character => !string.IsNullOrWhiteSpace(character)),
        ];
    }
}
