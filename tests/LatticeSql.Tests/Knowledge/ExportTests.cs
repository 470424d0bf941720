using CsCheck;
using static LatticeSql.Tests.Storage.Stores;

namespace LatticeSql.Tests.Knowledge;

public class ExportTests
{
    private static readonly Gen<string> Text = Gen.OneOf(
        "---", "...", "\n", "\r\n", "\r", " ", "\t", "Re: plan #1", "\"", "'", "\\", "${HOME}", "../", "CON",
        "null", "1.10", "\u0085", "\u2028", "\uFEFF", "\uFFFE", "\e", "🦆", "日本", "[[x]]", "this", "lattice: 2",
        "generated_at: \"x\"", "- ", "&a")
        .Array[0, 6].Select(string.Concat);

    private static readonly Gen<string> Name = Text.Select(text => string.IsNullOrWhiteSpace(text) ? "same" : text);

    [Fact]
    public async Task Any_documents_come_back_the_same_and_a_second_import_adds_nothing()
    {
        var entities = Gen.Select(Name, Text, Text, (name, type, text) => new NamedEntity(name, type, text)).List[0, 2];
        var links = Gen.Select(Name, Name, Name, (from, verb, to) => new Relationship(from, verb, to)).List[0, 2];
        List<DocumentFields> cases = [];
        Seeded.Check(
            Gen.Select(Name, Text, Text, Text, entities, links, (title, content, summary, topic, named, related) =>
                new DocumentFields
                {
                    Title = title,
                    Content = content,
                    Summary = summary,
                    Topic = topic,
                    Entities = named,
                    Relationships = related,
                }),
            OnPostgresAttribute.Applies ? 60 : 300,
            cases.Add);
        await using var source = await Shelf.OpenAsync();
        await using var copy = await Shelf.OpenAsync();
        foreach (var fields in cases)
        {
            await source.Knowledge.CreateAsync(fields);
        }

        await source.Knowledge.ExportAsync(source.Folder["out"]);
        var first = await copy.Knowledge.ImportAsync(source.Folder["out"]);
        var second = await copy.Knowledge.ImportAsync(source.Folder["out"]);

        Assert.Empty(first.Problems);
        Assert.Equal(await source.DumpAsync(), await copy.DumpAsync());
        Assert.Equal(await source.EntitiesAsync(), await copy.EntitiesAsync());
        Assert.Equal((cases.Count, cases.Count), (first.Created, second.Unchanged));
    }

    [Fact]
    public async Task A_later_export_follows_deletions_keeps_edits_and_carries_merges()
    {
        await using var shelf = await Shelf.OpenAsync();
        await using var other = await Shelf.OpenAsync();
        var (gone, folder) = (await shelf.AddAsync("Gone"), shelf.Folder["out"]);
        var kept = await shelf.AddAsync("Kept", "pg USES Postgres");
        await shelf.Knowledge.ExportAsync(folder);
        await File.AppendAllTextAsync(Path.Join(folder, $"kept-{kept.Id[..8]}.md"), "By hand");
        await shelf.Knowledge.DeleteAsync(gone.Id);
        await shelf.Knowledge.Graph.MergeAsync("pg", "Postgres");

        var again = await shelf.Knowledge.ExportAsync(folder);

        Assert.EndsWith("By hand", await File.ReadAllTextAsync(Assert.Single(again.Files.Conflicts).Copy));
        Assert.Single(Directory.GetFiles(folder, "*.md"));
        await FailsAsync(() => other.Knowledge.ExportAsync(folder), "never had");
        await other.Knowledge.ImportAsync(folder);
        Assert.Equal("Postgres", (await other.Knowledge.Graph.AroundAsync("pg")).Middle.Entity.Name);
    }

    [Fact]
    public async Task An_import_takes_edits_and_deleted_documents_back_but_spares_a_newer_one()
    {
        await using var shelf = await Shelf.OpenAsync();
        var (edited, newer, gone) = (await shelf.AddAsync("a"), await shelf.AddAsync("b"), await shelf.AddAsync("c"));
        await shelf.Knowledge.ExportAsync(shelf.Folder["out"]);
        await shelf.Knowledge.UpdateAsync(newer.Id, new() { Content = "Newer" });
        await shelf.Knowledge.DeleteAsync(gone.Id);
        var file = $"out/a-{edited.Id[..8]}.md";
        shelf.Folder.Write(file, (shelf.Folder.Read(file) + "\nMore").ReplaceLineEndings("\r\n"));

        var result = await shelf.Knowledge.ImportAsync(shelf.Folder["out"]);

        Assert.Equal((1, 1, 1), (result.Created, result.Updated, result.Warnings.Count));
        Assert.Equal(
            ["About a.\nMore", "Newer", "About c."], (await shelf.AllAsync()).Select(document => document.Content));
    }
}
