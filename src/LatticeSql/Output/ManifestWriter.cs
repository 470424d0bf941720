using System.Text;
using LatticeSql.Rendering.Plans;
using LatticeSql.Storage;

namespace LatticeSql.Output;

/// <summary>
/// Writes the manifest from the state, in latticesql's format. It streams, as the file grows with the tree.
/// </summary>
internal sealed class ManifestWriter : IDisposable
{
    private const int FlushAt = 16 * 1024;

    private readonly StreamWriter _file;
    private readonly StringBuilder _json = new(2 * FlushAt);
    private int _depth;
    private bool _isFirst = true;

    private ManifestWriter(string path) => _file = new StreamWriter(
        new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0),
        bufferSize: 4 * FlushAt);

    public static void WriteIfDue(
        OutputFolder folder,
        OutputState state,
        IReadOnlyList<ContextOutline> contexts,
        TimeProvider clock,
        CancellationToken cancellationToken)
    {
        if (state[OutputState.Note.ManifestDue] is null && File.Exists(folder.Manifest))
        {
            return;
        }

        var temporary = folder.Manifest + ".tmp";
        File.Delete(temporary);
        try
        {
            using (var writer = new ManifestWriter(temporary))
            {
                writer.Write(state, contexts, clock, cancellationToken);
            }

            File.Move(temporary, folder.Manifest, overwrite: true);
        }
        catch
        {
            File.Delete(temporary);
            throw;
        }

        state[OutputState.Note.ManifestDue] = null;
    }

    public void Dispose() => _file.Dispose();

    private void Write(
        OutputState state,
        IReadOnlyList<ContextOutline> contexts,
        TimeProvider clock,
        CancellationToken cancellationToken)
    {
        _json.Append('{');
        _depth++;
        Value("version", (long)Manifest.Version);
        Value("generated_at", ValueText.Timestamp(clock.GetUtcNow()));
        Open("entityContexts");
        foreach (var context in contexts)
        {
            WriteContext(context, state.Units.Of(context.Part), cancellationToken);
        }

        Close();
        WriteOtherFiles(state);
        Close();
        _file.Write(_json);
    }

    private void WriteContext(ContextOutline context, IEnumerable<Unit> units, CancellationToken cancellationToken)
    {
        Open(context.Table);
        Value("directoryRoot", context.Root.Length == 0 ? "." : context.Root);
        if (context.IndexFile is not null)
        {
            Value("indexFile", context.IndexFile);
        }

        WriteNames("declaredFiles", context.DeclaredFiles);
        WriteNames("protectedFiles", context.ProtectedFiles);
        Open("entities");
        foreach (var unit in units)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var folder = unit.Place.Folder;
            var hasRoot = context.Root.Length > 0 && folder.Length > context.Root.Length;
            Open(hasRoot ? folder[(context.Root.Length + 1)..] : folder);
            foreach (var file in unit.Files)
            {
                Open(file.Name);
                Hash("hash", file.Hash);
                Close();
            }

            Close();
        }

        Close();
        Close();
    }

    private void WriteOtherFiles(OutputState state)
    {
        var parts = state.Units.Parts().FindAll(part => !part.StartsWith(Part.ContextKind, StringComparison.Ordinal));
        var tables = parts.FindAll(part => part.StartsWith(Part.TableKind, StringComparison.Ordinal));
        Open("tableFiles");
        foreach (var unit in tables.SelectMany(state.Units.Of))
        {
            WriteFile(unit.Part[Part.TableKind.Length..], unit.Files[0].Name, unit.Files[0].Hash, "");
        }

        Close();

        // The format has no place for an index's hash, so an index is listed like a multi-table file.
        Open("multiFiles");
        foreach (var part in parts.Except(tables))
        {
            Open(part.StartsWith(Part.MultiKind, StringComparison.Ordinal) ? part[Part.MultiKind.Length..] : part);
            foreach (var file in state.Units.Of(part).SelectMany(unit => unit.Files))
            {
                Hash(file.Name, file.Hash);
            }

            Close();
        }

        Close();
        Open("retiredFiles", '[');
        state.Retired.Unclaimed(onlyMoved: false).ForEach(file => WriteFile(null, file.Path, file.Hash, file.Folder));
        Close(']');
    }

    private void WriteFile(string? name, string path, byte[] hash, string folder)
    {
        Open(name);
        Value("path", path);
        Hash("hash", hash);
        if (folder.Length > 0)
        {
            Value("folder", folder);
        }

        Close();
    }

    private void WriteNames(string name, IReadOnlyList<string> names)
    {
        Open(name, '[');
        foreach (var item in names)
        {
            Value(null, item);
        }

        Close(']');
    }

    private void Value(string? name, object value) => RowJson.AppendValue(Next(name), value);

    private void Hash(string name, byte[] hash) =>
        Next(name).Append('"').Append(Convert.ToHexStringLower(hash)).Append('"');

    private void Open(string? name, char bracket = '{')
    {
        Next(name).Append(bracket);
        (_depth, _isFirst) = (_depth + 1, true);
    }

    private void Close(char bracket = '}')
    {
        _depth--;
        (_isFirst ? _json : _json.Append('\n').Append(' ', 2 * _depth)).Append(bracket);
        _isFirst = false;
        if (_json.Length >= FlushAt)
        {
            _file.Write(_json);
            _json.Clear();
        }
    }

    private StringBuilder Next(string? name)
    {
        _json.Append(_isFirst ? "\n" : ",\n").Append(' ', 2 * _depth);
        _isFirst = false;
        return name is null ? _json : RowJson.AppendValue(_json, name).Append(": ");
    }
}
