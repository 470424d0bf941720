using CsCheck;

namespace LatticeSql.Tests.Writeback.Parsing;

public sealed class SessionParserTests
{
    private const string Time = "2026-03-25T10:30:00Z";
    private const string Note = $"---\ntype: Bugfix\ntimestamp: {Time}\n---\nDeployed the API.\n";
    private const string Write = $"---\ntype: write\ntimestamp: {Time}\nop: update\ntable: agent\ntarget: a1\n---\n";

    private static readonly Gen<string> Texts = OneOf(
            Note, Write, "---\n", "===\n", "===\n", "===---\n", "----\n", "\n", "type: event\n", "a: |\n", "  ---\n",
            "b: 1\n", $"timestamp: {Time}\n", "text\n")
        .Array[0, 12].Select(pieces => string.Concat(pieces));

    [Fact]
    public void Ids_are_those_of_latticesql()
    {
        var entry = Assert.Single(SessionParser.ParseEntries($"text\n{Note}===").Entries);

        Assert.Equal(($"{Time}-agent-b411cb", "discovery", 2), (entry.Id, entry.Type, entry.Line));
        Assert.Equal($"{Time}-agent-c6f36f", SessionParser.ParseWrites($"{Write}a: 1\n===").Entries[0].Id);
    }

    [Theory]
    [InlineData(Note, 0, 0)]
    [InlineData($"{Note}{Note}===\n", 2, 0)]
    public void An_unclosed_note_waits_for_the_next(string text, int entries, int errors)
    {
        var parsed = SessionParser.ParseEntries(text);

        Assert.Equal((entries, errors), (parsed.Entries.Count, parsed.Errors.Count));
    }

    [Theory]
    [InlineData($"a: 1\n{Note}", "not closed")]
    [InlineData("a: 1\n# more\n", "Line 9 is not")]
    public void A_doubtful_write_is_refused(string body, string reason) =>
        Assert.Contains(reason, Assert.Single(SessionParser.ParseWrites($"{Write}{body}===\n").Errors).Message);

    [Fact]
    public void A_heading_entry_runs_to_the_next_heading()
    {
        var parsed = SessionParser.ParseMarkdownEntries($"## {Time} — bug\nA\n===\nB\n## {Time}\n", "Al");

        Assert.Equal(("discovery", "A\n===\nB"), (parsed.Entries[0].Type, parsed.Entries[0].Body));
        Assert.Equal(5, Assert.Single(parsed.Errors).Line);
    }

    [Fact]
    public void Any_value_can_be_written() => Seeded.Check(
        OneOf("null", " ", "\n", "===", "---", "|", "a: b", "\t", "é").Array[0, 6], 500, pieces =>
        {
            var value = string.Concat(pieces);
            var text = $"{Write}a: |2\n  {value.Replace("\n", "\n  ")}\nb: null\nc: |\n  1\n   2\n===\n";
            var fields = Assert.Single(SessionParser.ParseWrites(text).Entries).Fields;
            Assert.Equal<(string?, string?, string?)>((value, null, "1\n 2"), (fields["a"], fields["b"], fields["c"]));
        });

    [Fact]
    public void Line_ends_and_a_mark_change_nothing() => Seeded.Check(Texts, 300, text =>
    {
        Assert.Equal(Found(text, 0, out _), Found("\uFEFF" + text.Replace("\n", "\r\n"), 0, out _));
        Assert.Equal(Found(text, 0, out _), Found(text.Replace('\n', '\r'), 0, out _));
    });

    [Fact]
    public void Resuming_after_any_prefix_finds_exactly_the_rest() => Seeded.Check(Texts, 200, text =>
    {
        var whole = Found(text, 0, out _);
        for (var length = 0; length <= text.Length; length++)
        {
            Assert.Equal(whole, [.. Found(text[..length], 0, out var next), .. Found(text, next, out _)]);
        }
    });

    private static Gen<string> OneOf(params string[] pieces) => Gen.Int[0, pieces.Length - 1].Select(i => pieces[i]);

    private static List<string> Found(string text, int offset, out int next)
    {
        var parsed = SessionParser.ParseEntries(text, offset);
        var before = text.AsSpan(0, offset).Count('\n');
        next = parsed.NextOffset;
        var all = parsed.Entries.Select(entry => (entry.Line, Text: entry.Body))
            .Concat(parsed.Errors.Select(error => (error.Line, Text: error.Message)));
        return [.. all.OrderBy(found => found.Line).Select(found => $"{before + found.Line}: {found.Text}")];
    }
}
