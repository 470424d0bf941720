using System.Text;
using CsCheck;
using LatticeSql.Knowledge.Files;

namespace LatticeSql.Tests.Knowledge;

public sealed class NoteTests
{
    private const string Note = """
        ---
        Title: "Café: notes"
        tags: [food, "#drink"]
        date: 2025-03-01
        status: draft
        release: 1.10
        relationships:
          - { source: this, relation: REFERENCES, target: Beans }
        ---
        See [[brewing|how]], [[Guides/Brewing#Water]], [[C#]] and ![[cup.png]], but not `[[code]]`.

        ```
        [[fenced]]
        ```
        """;

    [Fact]
    public async Task A_folder_of_notes_gives_titles_topics_entities_and_links()
    {
        await using var shelf = await Shelf.OpenAsync();
        shelf.Folder.Write("notes/cafe.md", Note);
        shelf.Folder.Write("notes/Guides/Brewing.MD", "# How to brew\n\nHot water.");
        shelf.Folder.Write("notes/.trash/old.md", "Thrown away");
        shelf.Folder.Write("notes/cup.png", "");

        var result = await shelf.Knowledge.ImportAsync(shelf.Folder["notes"]);

        var documents = (await shelf.AllAsync()).OrderBy(document => document.Title).ToList();
        var (cafe, guide) = (documents[0], documents[1]);
        Assert.Equal((2, 1), (result.Created, result.Ignored));
        Assert.Equal(("How to brew", "Guides"), (guide.Title, guide.Topic));
        Assert.Equal((2025, """{"status":"draft","release":"1.10"}"""), (cafe.CreatedAt.Year, cafe.Properties));
        Assert.Equal(["Café: notes", "food", "drink"], cafe.Entities.Select(entity => entity.Name));
        Assert.Equal(["Beans", "How to brew", "C#"], cafe.Relationships.Select(link => link.Target));
        Assert.Equal(guide.Id, Assert.Single(await shelf.Knowledge.Graph.RelatedAsync(cafe.Id)).Document.Id);

        await using var copy = await Shelf.OpenAsync();
        await shelf.Knowledge.ExportAsync(shelf.Folder["out"]);
        await copy.Knowledge.ImportAsync(shelf.Folder["out"]);
        Assert.Equal(await shelf.DumpAsync(), await copy.DumpAsync());
    }

    [Fact]
    public async Task Later_runs_follow_moves_and_edits_and_add_nothing()
    {
        await using var shelf = await Shelf.OpenAsync();
        shelf.Folder.Write("notes/a.md", "# Same");
        shelf.Folder.Write("notes/b.md", "# Same");
        Assert.Equal(2, (await shelf.Knowledge.ImportAsync(shelf.Folder["notes"])).Created);
        await shelf.Knowledge.UpdateAsync((await shelf.AllAsync())[0].Id, new() { Summary = "Added here" });

        Directory.Move(shelf.Folder["notes"], shelf.Folder["moved"]);
        Assert.Equal(2, (await shelf.Knowledge.ImportAsync(shelf.Folder["moved"])).Unchanged);
        File.SetLastWriteTimeUtc(shelf.Folder.Write("moved/a.md", "# Edited"), DateTime.UtcNow.AddMinutes(1));
        var result = await shelf.Knowledge.ImportAsync(shelf.Folder["moved"]);

        Assert.Equal((0, 1, 1), (result.Created, result.Updated, result.Unchanged));
    }

    [Theory]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16BE", false, "\r")]
    public void A_note_reads_the_same_however_it_was_saved(string name, bool hasMark, string lineEnd)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. hasMark ? encoding.Preamble : [], .. encoding.GetBytes(Note.ReplaceLineEndings(lineEnd))];

        Assert.Equal(Read(Encoding.UTF8.GetBytes(Note)).Hash(), Read(bytes).Hash());
    }

    [Theory]
    [InlineData("---\ntopic: a\ntitle: Re: plan\n---\n", "bad.md:3: ")]
    [InlineData("---\ntitle: a\n\nText", "bad.md:1: The front matter never ends")]
    [InlineData("---\nentities:\n  - type: a\n---\n", "bad.md:3: ")]
    [InlineData("---\nid: 7\nlattice: 2\n---\n", "newer Lattice")]
    public async Task A_broken_file_is_named_with_its_line_and_the_rest_is_imported(string text, string problem)
    {
        await using var shelf = await Shelf.OpenAsync();
        shelf.Folder.Write("notes/bad.md", text);
        shelf.Folder.Write("notes/rule.md", "---\nText between rules\n---\n");

        var result = await shelf.Knowledge.ImportAsync(shelf.Folder["notes"]);

        Assert.Contains(problem, Assert.Single(result.Problems));
        Assert.StartsWith("---\nText", Assert.Single(await shelf.AllAsync()).Content);
    }

    [Fact]
    public void Any_file_gives_a_note_or_an_error_with_its_place() => Seeded.Check(
        Gen.OneOf(
            "---\n", "\n", "title: ", "tags: ", "entities: ", "id: ", "lattice: 1\n", "date: ", "aliases: ",
            "- ", "[", "]", "{", "}", "# ", "[[a]]", "[[", "`", "x", "2025-01-01", "\"", "*", ".nan", "\t",
            "\0", ">", "![[.md]]", "<a>", "\\")
            .Array[0, 14].Select(parts => (parts.Length % 2 == 0 ? "---\n" : "") + string.Join("", parts) + "\n---\n"),
        3000,
        text =>
        {
            try
            {
                Assert.NotEqual("", Read(Encoding.UTF8.GetBytes(text)).Document.Title.Trim());
            }
            catch (LatticeException error)
            {
                Assert.Matches(@"^note\.md:\d+: ", error.Message);
            }
        });

    [Theory]
    [InlineData("[{\"name\": \"é\",]", "line 1, position 15")]
    [InlineData("[\n {\"name\": \"a\"}, {\"type\": \"b\"}]", "line 2, position 17: Item 2 has no \"name\"")]
    [InlineData("[{\"nmae\": \"a\"}]", "position 3: Item 1 has the unknown key \"nmae\"")]
    [InlineData("{\"name\": \"a\"}", "position 1: This is not a list")]
    [InlineData("[] x", "position 4")]
    [InlineData("[{\"name\": \"\\ud800\"}]", "position 11")]
    [InlineData("[{\"name\"", "ends too soon")]
    public void Malformed_entities_are_named_with_their_position(string json, string problem) =>
        Assert.Contains(problem, Assert.Throws<LatticeException>(() => NamedEntity.ParseList(json)).Message);

    private static Note Read(byte[] bytes) => NoteReader.Read(bytes, "note.md", "note.md", DateTimeOffset.UnixEpoch);
}
