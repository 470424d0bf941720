using LatticeSql.Rendering.Formats;
using LatticeSql.Rendering.Sources;
using LatticeSql.Rendering.Text;
using LatticeSql.Schema;

namespace LatticeSql.Rendering.Plans;

/// <summary>A part whose files are rendered all together or not at all.</summary>
internal abstract class WholePart(string name, Inputs inputs) : Part(name, inputs)
{
    /// <summary>Its files, by their paths under the output folder.</summary>
    public abstract IAsyncEnumerable<RenderedFile> RenderAsync(Snapshot snapshot);
}

/// <summary>A table's own file, or a context's index.</summary>
internal sealed class ListingPart(
    string name, Inputs inputs, TableModel table, ListingDefinition file, Presenter presenter)
    : WholePart(name, inputs)
{
    private const int RowsInAPiece = 1024;

    private static readonly Query Live = Query.All.Live();

    public string Path => file.OutputFile;

    /// <summary>
    /// Where latticesql puts the file, if its declared path starts with the output folder's own name.
    /// </summary>
    public string? DoubledPath { get; set; }

    public TableModel Table => table;

    public bool Decrypts => file.Decrypt;

    public Origin Origin => file.Origin;

    public override async IAsyncEnumerable<RenderedFile> RenderAsync(Snapshot snapshot)
    {
        var text = new TextBuffer();
        try
        {
            await WriteAsync(snapshot, text);
        }
        catch (Exception error) when (RenderException.Covers(error))
        {
            throw new RenderException(file.Origin, Path, error);
        }

        yield return new RenderedFile(Path, text.Bytes.ToArray());
    }

    private async Task WriteAsync(Snapshot snapshot, TextBuffer text)
    {
        var (offset, isLast, task) = (0, false, snapshot.Lattice.TaskContext);
        using var cursor = await snapshot.OpenAsync(table, Live);
        for (var isFirst = true; !isLast; isFirst = false)
        {
            var wanted = Math.Min(presenter.Keep - offset, presenter.TakesPieces ? RowsInAPiece : int.MaxValue);
            var rows = await cursor.ReadAsync(wanted, snapshot.CancellationToken);
            var isCut = offset + rows.Count == presenter.Keep;
            var total = isCut ? await snapshot.CountAsync(table, Live) : offset + rows.Count;
            var shown = await presenter.ShowAsync(snapshot, [new RowSet(rows)]);
            isLast = isCut || rows.Count < wanted;
            var page = new Page(shown[0].Rows, total, null, snapshot.GeneratedAt.Text) { Task = task };
            presenter.Write(text, page with { Offset = offset, IsFirst = isFirst, IsLast = isLast });
            offset += rows.Count;
        }
    }
}
