using System.Text;
using LatticeSql.Output;
using LatticeSql.Rendering.Text;

namespace LatticeSql.Writeback.Entries;

/// <summary>
/// RECEIPTS.md: the ledger's latest rows for the files of one folder. It can be made again at any time.
/// </summary>
internal sealed class Receipts(Store store, OutputFolder folder, PassReport report, CancellationToken cancellationToken)
{
    public const string FileName = "RECEIPTS.md";

    private const int MostShown = 200;

    public static string PathBeside(string path) => PortablePath.Join(PortablePath.Parent(path), FileName);

    public async Task WriteAsync(AgentFile file)
    {
        var path = PathBeside(file.Path);
        var text = await store.Transactions.ReadAsync(
            session => TextAsync(new Ledger(session, cancellationToken), file), cancellationToken);
        var old = Contents.Read(folder[path], FileContent.MostBytes) is { } bytes
            ? Encoding.UTF8.GetString(bytes)
            : null;
        if (text == old
            || (text is null && old is null)
            || folder.IsBehindLink(path)
            || !Directory.Exists(folder[PortablePath.Parent(path)]))
        {
            return;
        }

        var temporary = Path.Join(folder.Own, FileName + ".tmp");
        File.Delete(temporary);
        await File.WriteAllTextAsync(temporary, text ?? Seal(Opening()), CancellationToken.None);
        if (!IsSealed(old) && (Path.Exists(folder[path]) || OutputFolder.IsLink(folder[path])))
        {
            report.Keep(folder[path], path);
        }

        File.Move(temporary, folder[path], overwrite: true);
    }

    private static string Opening() =>
        "# Receipts\n\nWhat became of what was written here, newest first. Lattice writes this file.\n";

    // The last line tells a file that Lattice wrote from one that somebody has edited, with no state to keep.
    private static string Seal(string text) => $"{text}\n<!-- {Hash64.Hex(Hash64.Of(text))} -->\n";

    private static bool IsSealed(string? text) =>
        text?.ReplaceLineEndings("\n") is { } clean
        && clean.LastIndexOf("\n<!-- ", StringComparison.Ordinal) is >= 0 and var end
        && Seal(clean[..end]) == clean;

    private static void Write(TextBuffer text, string outcome, string name, long line, string label, string detail) =>
        text.Append($"- **{outcome}** ").AppendOneLine(name.AsSpan(name.LastIndexOf('/') + 1))
            .Append(line > 0 ? $" line {line}" : "")
            .AppendOneLine(label.Length > 0 ? $", {Refusal.Quote(label, Ledger.LongestLabel)}" : "")
            .Append(": ").AppendOneLine(detail).Append("\n");

    private static async Task<string?> TextAsync(Ledger ledger, AgentFile file)
    {
        var text = new TextBuffer();
        List<Row> rows = [];
        Dictionary<string, string> names = [];
        foreach (var neighbour in await ledger.NeighboursAsync(file))
        {
            names[neighbour.Text("id")] = neighbour.Text("name");
            rows.AddRange(await ledger.LatestAsync(neighbour.Get<long>("id"), MostShown));
            if (neighbour.Get<long>("unfinished") is > 0 and var line)
            {
                const string Advice = "The entry is not finished. End it with a `===` line.";
                Write(text, "waiting", neighbour.Text("name"), line, "", Advice);
            }
        }

        rows.Sort((left, right) => right.Get<long>("seq").CompareTo(left.Get<long>("seq")));
        foreach (var row in rows)
        {
            var name = names[row.Text("file")];
            Write(text, row.Text("outcome"), name, row.Get<long>("line"), row.Text("label"), row.Text("detail"));
        }

        var more = rows.Count >= MostShown
            ? $"\nOnly the latest {MostShown} entries and {MostShown} refusals of a file are listed.\n"
            : "";
        return text.Bytes.IsEmpty ? null : Seal($"{Opening()}\n{text}{more}");
    }
}
