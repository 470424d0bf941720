using LatticeSql.Output;
using LatticeSql.Rendering.Plans;
using LatticeSql.Rendering.Sources;
using LatticeSql.Storage;
using LatticeSql.Writeback;
using LatticeSql.Writeback.Edits;

namespace LatticeSql.Sync;

/// <summary>Completes what was rendered to a unit, and stages it. Safe from many threads.</summary>
/// <param name="writeback">For the guide and the editable files.</param>
/// <param name="edits">Null if the pass does not read edits back, and so waits for none.</param>
/// <param name="snapshot">For the pass's time.</param>
/// <param name="folder">The output folder.</param>
/// <param name="isDryRun">Whether nothing is written.</param>
internal sealed class EntityStager(
    WritebackPlan writeback, EditIntake? edits, Snapshot snapshot, OutputFolder folder, bool isDryRun)
{
    private readonly Stager _stager = new(folder, isDryRun);

    public bool IsMissing(string root) => !Directory.Exists(folder[root]);

    /// <summary>The names of the files in an entity's folder that follow it when it moves.</summary>
    public IEnumerable<string> AgentFilesOf(ContextPart context, Unit unit) =>
        context.Definition.ProtectedFiles.Concat(writeback.AgentFilesIn(folder, unit));

    public StagedUnit Stage(WholePart part, RenderedFile file, Unit? old)
    {
        var content = snapshot.GeneratedAt.Settle(file.Content, file.Name, _stager.ReadIfOfSize);
        return _stager.Stage(part.Name, Placement.OfFile(file.Name), old, [file with { Content = content }], false);
    }

    /// <param name="context">The entity's context.</param>
    /// <param name="entity">The entity.</param>
    /// <param name="contents">Its rendered files, or null if they failed.</param>
    /// <param name="old">Its unit as the state has it.</param>
    /// <param name="isRootMissing">Whether none of its files can be there yet.</param>
    public StagedUnit Stage(ContextPart context, Entity entity, byte[]?[]? contents, Unit? old, bool isRootMissing)
    {
        var place = entity.Place;
        var inPlace = old?.Place.Folder == place.Folder ? old : null;
        if (contents is null)
        {
            // It keeps its old files, unless it has to leave their folder, which may be another's by now.
            return new StagedUnit(old, new Unit(context.Name, place, inPlace?.Files ?? []), []);
        }

        Func<string, int, byte[]?> read = (name, size) =>
            _stager.ReadIfOfSize(PortablePath.Join(place.Folder, name), size);
        var files = context.Assemble(contents, (name, content) => snapshot.GeneratedAt.Settle(content, name, read));
        if (writeback.GuideFor(context, place.Folder) is { } guide && !files.Exists(file => file.Name == guide.Name))
        {
            files.Add(guide);
        }

        List<FileRecord> waiting = [];
        Dictionary<string, string>? versions = null;
        foreach (var editable in writeback.Editable.Where(editable => editable.Context == context))
        {
            var content = contents[editable.Position];
            if (FindWaiting(editable.Name, place, inPlace, content) is { } record)
            {
                waiting.Add(record);
                files.RemoveAll(file => file.Name == editable.Name);
            }
            else if (content is not null)
            {
                (versions ??= [])[editable.Name] = editable.VersionOf(editable.FieldsOf(content)).ToString();
            }
        }

        var staged = _stager.Stage(context.Name, place, old, files, isRootMissing);
        staged.New.Files.AddRange(waiting);
        (staged.Versions, staged.IsIncomplete) = (versions, waiting.Count > 0);
        if (context.Definition.AttachFileColumn is { } column
            && ValueText.Of(context.Shown(snapshot, entity.Row).Find(column)) is { Length: > 0 } source)
        {
            _stager.Attach(staged, source, context.Definition.ProtectedFiles);
        }

        return staged;
    }

    /// <summary>The record of an editable file that has to stay as it is, since its edit is still unread.</summary>
    private FileRecord? FindWaiting(string name, Placement place, Unit? inPlace, byte[]? content)
    {
        if (inPlace?.Find(name) is { } record)
        {
            return edits?.MustWait(inPlace.PathOf(record), record) == true ? record : null;
        }

        return content is null ? null : edits?.Recover(place.Folder, name, content);
    }
}
