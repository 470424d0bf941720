using System.Text;
using LatticeSql.Rendering.Formats;
using LatticeSql.Rendering.Sources;
using LatticeSql.Rendering.Text;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Rendering.Plans;

/// <summary>One file of every folder in a context, with its name made portable.</summary>
internal sealed record FolderFile(FileDefinition Definition, Feed Feed, Presenter Presenter)
{
    public string Name => Definition.Name;
}

/// <summary>A folder for each live row of a table.</summary>
internal sealed class ContextPart(
    Inputs inputs, TableModel table, ContextDefinition definition, IReadOnlyList<FolderFile> files)
    : Part(ContextKind + table.Name, inputs)
{
    public static Query Live { get; } = Query.All.Live();

    public TableModel Table => table;

    /// <summary>The definition, with every path in it checked and made portable.</summary>
    public ContextDefinition Definition => definition;

    public IReadOnlyList<FolderFile> Files => files;

    public string Root => definition.DirectoryRoot!;

    /// <summary>Finds entities by the value that routes end in.</summary>
    public Tie Anchor { get; } = new(table, table.Anchor, table.Anchor.IgnoresCase);

    private static ReadOnlySpan<byte> Separator => "\n\n---\n\n"u8;

    /// <summary>Renders the declared files of a batch of entities, with one query for each source.</summary>
    /// <returns>For each entity its files' contents in the declared order, with null for one that is omitted.</returns>
    public async ValueTask<List<byte[]?[]>> RenderAsync(Snapshot snapshot, List<Row> entities)
    {
        var contents = entities.ConvertAll(_ => new byte[]?[files.Count]);
        var text = new TextBuffer();
        for (var f = 0; f < files.Count; f++)
        {
            var (file, feed, presenter) = files[f];
            try
            {
                var sets =
                    await presenter.ShowAsync(snapshot, await feed.FetchAsync(snapshot, entities, presenter.Keep));
                for (var e = 0; e < entities.Count; e++)
                {
                    if (sets[e].Total > 0 || !file.OmitIfEmpty)
                    {
                        var entity = snapshot.Curtain.Show(table, entities[e], file.Decrypt);
                        text.Clear();
                        presenter.Write(text, new Page(sets[e].Rows, sets[e].Total, entity, snapshot.GeneratedAt.Text));
                        contents[e][f] = WithinBudget(text, file.Budget);
                    }
                }
            }
            catch (Exception error) when (RenderException.Covers(error))
            {
                var whose = entities is [var only]
                    ? $" '{ValueText.Of(Shown(snapshot, only).Find(table.Anchor.Name))}'"
                    : "";
                throw new RenderException(file.Origin, $"{file.Name} of {table.Name}{whose}", error);
            }
        }

        return contents;
    }

    /// <summary>An entity's files, the combined one included.</summary>
    /// <param name="contents">What <see cref="RenderAsync"/> gave for it.</param>
    /// <param name="settle">Has the last word on each file's content, given its name.</param>
    public List<RenderedFile> Assemble(byte[]?[] contents, Func<string, byte[], byte[]> settle)
    {
        List<RenderedFile> own = [];
        for (var f = 0; f < files.Count; f++)
        {
            if (contents[f] is { } content)
            {
                own.Add(new RenderedFile(files[f].Name, settle(files[f].Name, content)));
            }
        }

        if (definition.Combined is { OutputFile: var name, Exclude: var excluded }
            && own.FindAll(file => !excluded.Contains(file.Name)) is { Count: > 0 } parts)
        {
            own.RemoveAll(file => file.Name == name);
            own.Add(new RenderedFile(name, settle(name, Join(parts))));
        }

        return own;
    }

    /// <summary>An entity's row as its folder's name and its attachment may use it.</summary>
    public Row Shown(Snapshot snapshot, Row entity) => snapshot.Curtain.Show(table, entity, decrypt: false);

    private static byte[] WithinBudget(TextBuffer text, int? budget) => text.Bytes.Length > budget
        ? Encoding.UTF8.GetBytes(Markdown.Truncate(text.ToString(), budget.Value))
        : text.Bytes.ToArray();

    private static byte[] Join(List<RenderedFile> parts)
    {
        var joined = new byte[parts.Sum(part => part.Content.Length) + (Separator.Length * (parts.Count - 1))];
        var rest = joined.AsSpan();
        for (var i = 0; i < parts.Count; i++)
        {
            var separator = i == 0 ? [] : Separator;
            separator.CopyTo(rest);
            parts[i].Content.CopyTo(rest[separator.Length..]);
            rest = rest[(separator.Length + parts[i].Content.Length)..];
        }

        return joined;
    }
}
