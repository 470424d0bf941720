using System.Globalization;

namespace LatticeSql.Output;

/// <summary>Enters what a pass has staged in the state: the new units, and what they retire or move.</summary>
internal sealed class Recorder(OutputState state, PassReport report)
{
    private readonly PathList _claimed = new();
    private bool _hasNewLayout;
    private long _fileCount =
        long.TryParse(state[OutputState.Note.FileCount], CultureInfo.InvariantCulture, out var count) ? count : 0;

    /// <summary>Whether any unit has changed, so that there may be something to publish.</summary>
    public bool HasChanges { get; private set; }

    /// <param name="staged">The unit.</param>
    /// <param name="agentFiles">Names the agent's files, which follow a folder that is renamed.</param>
    public void Record(StagedUnit staged, Func<Unit, IEnumerable<string>> agentFiles)
    {
        var (old, unit, written) = staged;
        var hasMoved = old is not null && old.Place.Folder != unit.Place.Folder;
        written.ForEach(name => report.Written.Add(unit.Place.Folder, name));
        if (staged.Warning is not null)
        {
            report.Warnings.Add(staged.Warning);
        }

        foreach (var (name, version) in staged.Versions ?? [])
        {
            state.Versions.Add(unit, name, version);
        }

        if (staged.IsIncomplete)
        {
            state.AddFailure(unit.Part, unit.Place.Anchor);
        }

        if (old is not null && !hasMoved && written.Count == 0 && IsSame(old, unit))
        {
            return;
        }

        foreach (var file in old?.Files ?? [])
        {
            if (hasMoved || unit.Find(file.Name) is null)
            {
                Retire(old!, file, hasMoved ? Retirement.Moved : Retirement.Orphaned);
            }
            else if (written.Contains(file.Name))
            {
                Retire(old!, file, Retirement.Replaced);
            }
        }

        foreach (var file in unit.Files)
        {
            if (hasMoved || old?.Find(file.Name) is null)
            {
                _claimed.Add(unit.Place.Folder, file.Name);
                _hasNewLayout = true;
            }
        }

        foreach (var name in hasMoved ? agentFiles(old!).Distinct() : [])
        {
            state.AddMove(PortablePath.Join(old!.Place.Folder, name), PortablePath.Join(unit.Place.Folder, name));
        }

        state.Units.Put(unit);
        _fileCount += unit.Files.Count - (old?.Files.Count ?? 0);
        HasChanges = true;
    }

    public void Remove(Unit unit)
    {
        unit.Files.ForEach(file => Retire(unit, file, Retirement.Orphaned));
        state.Units.Remove(unit);
        state.Versions.Remove(unit);
        _fileCount -= unit.Files.Count;
        HasChanges = true;
    }

    /// <summary>Call it once every unit is in, since one may take over a path that a later one gives up.</summary>
    public void Finish()
    {
        if (state.Retired.HasUnclaimed)
        {
            foreach (var path in _claimed)
            {
                state.Retired.Claim(path);
            }
        }

        if (_hasNewLayout)
        {
            state[OutputState.Note.Layout] = Guid.NewGuid().ToString("N");
        }

        state[OutputState.Note.FileCount] = _fileCount.ToString(CultureInfo.InvariantCulture);
        report.FileCount = _fileCount;
    }

    private static bool IsSame(Unit old, Unit unit) =>
        old.Place.Name == unit.Place.Name
        && old.Place.KeyText == unit.Place.KeyText
        && old.Files.Count == unit.Files.Count
        && unit.Files.TrueForAll(file => old.Find(file.Name)?.Matches(file.Hash, file.Stamp) == true);

    private void Retire(Unit unit, FileRecord file, Retirement why)
    {
        state.Retired.Add(new RetiredFile(unit.PathOf(file), file.Hash, unit.Part, unit.Place.Folder, why));
        _hasNewLayout |= why != Retirement.Replaced;
    }
}
