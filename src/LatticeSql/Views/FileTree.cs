using System.Text;
using LatticeSql.Output;
using LatticeSql.Rendering.Plans;
using LatticeSql.Views;

namespace LatticeSql;

/// <summary>The rendered files of an output folder, as an <see cref="AgentView"/> may read them.</summary>
/// <remarks>
/// Only what a pass has recorded is in it, whichever process ran the pass, and no link is followed. Files that decrypt
/// are withheld, and from an agent those that hold protected rows.
/// </remarks>
public sealed class FileTree
{
    private const int LargestFile = 256 << 20;

    private readonly Lattice _lattice;
    private readonly AgentView _view;
    private readonly OutputFolder _folder;

    internal FileTree(Lattice lattice, AgentView view, OutputFolder folder) =>
        (_lattice, _view, _folder) = (lattice, view, folder);

    /// <summary>Text that differs once a file has been added, removed or renamed.</summary>
    public string Layout => OutputState.Peek(_folder, state => state[OutputState.Note.Layout]) ?? "";

    /// <summary>Folders in order of path. A file that stands by itself comes first, as a folder.</summary>
    /// <param name="containing">Only those whose path has this text, in any letter case.</param>
    /// <param name="skip">How many to leave out first.</param>
    /// <param name="limit">No more than this many.</param>
    /// <param name="cancellationToken">Cancels it.</param>
    public async Task<IReadOnlyList<RenderedFolder>> ListAsync(
        string containing = "", int skip = 0, int limit = 100, CancellationToken cancellationToken = default)
    {
        var (reach, plan) = await LookAsync(cancellationToken);
        var parts = plan.Wholes.Where(part => !reach.Secrecy.Withholds(part)).Select(part => part.Name)
            .Concat(plan.Contexts.Where(part => !reach.Secrecy.Guards(part.Table.Name)).Select(part => part.Name));
        var own = reach.Self is { } self ? (self.Context.Name, self.Place.Id) : ("", "");
        var units = OutputState.Peek(_folder, state => state.Units.Page([.. parts], own, containing, skip, limit));
        return [.. (units ?? []).Select(unit => Show(reach, plan, unit)).OfType<RenderedFolder>()];
    }

    /// <summary>The folder that is, or that holds, a path under the output folder; or null.</summary>
    public async Task<RenderedFolder?> FindAsync(string path, CancellationToken cancellationToken = default)
    {
        var (reach, plan) = await LookAsync(cancellationToken);
        var unit = OutputState.Peek(_folder, state => state.Units.StandingAt(path) ?? state.Units.Owning(path));
        return unit is null ? null : Show(reach, plan, unit);
    }

    /// <summary>The folder of a table's row, or null.</summary>
    public async Task<RenderedFolder?> FindAsync(string table, Row row, CancellationToken cancellationToken = default)
    {
        var (reach, plan) = await LookAsync(cancellationToken);
        var context = plan.Contexts.FirstOrDefault(context => context.Table.Name == reach.Find(table)?.Name);
        return context is not null
            && OutputState.Peek(_folder, state => state.Units.At(context.Name, context.Anchor.KeyOf(row))) is [var unit]
                ? Show(reach, plan, unit)
                : null;
    }

    /// <summary>A file's text, or null if there is no such file to read.</summary>
    public async Task<string?> ReadAsync(string path, CancellationToken cancellationToken = default) =>
        await HasAsync(path, cancellationToken) && Contents.Read(_folder[path], LargestFile) is { } content
            ? Encoding.UTF8.GetString(content)
            : null;

    /// <summary>Text that differs once a file has changed, or null if there is no such file to read.</summary>
    public async Task<string?> VersionAsync(string path, CancellationToken cancellationToken = default) =>
        await HasAsync(path, cancellationToken) && Contents.Hash(_folder[path]) is { } hash
            ? Convert.ToHexStringLower(hash)
            : null;

    private static RenderedFolder? Show(Reach reach, Plan plan, Unit unit)
    {
        var part = plan.Parts.FirstOrDefault(part => part.Name == unit.Part);
        var context = part as ContextPart;
        if (part is null || (context is not null && !reach.Admits(context.Table.Name, unit.Place.Id)))
        {
            return null;
        }

        var files = unit.Files.ToLookup(
            file => context is null
                ? reach.Secrecy.Withholds((WholePart)part)
                : reach.Secrecy.Withholds(context.Definition, file.Name),
            unit.PathOf);
        return new RenderedFolder(unit.Place.Folder, context?.Table.Name, [.. files[false]], [.. files[true]]);
    }

    private async Task<bool> HasAsync(string path, CancellationToken cancellationToken) =>
        PortablePath.IsInside(path)
        && (await FindAsync(path, cancellationToken))?.Files.Contains(path) == true
        && !_folder.IsBehindLink(path);

    private async Task<(Reach Reach, Plan Plan)> LookAsync(CancellationToken cancellationToken)
    {
        var compiled = await _lattice.MirrorOf(_folder).PlanAsync(cancellationToken);
        return (await _view.ReachAsync(cancellationToken), compiled.Plan);
    }
}

/// <summary>An entity's folder, or a file that stands by itself. Paths start in the output folder.</summary>
public sealed class RenderedFolder
{
    internal RenderedFolder(string path, string? table, IReadOnlyList<string> files, IReadOnlyList<string> withheld) =>
        (Path, Table, Files, Withheld) = (path, table, files, withheld);

    /// <summary>Its path; empty for a file that stands by itself.</summary>
    public string Path { get; }

    /// <summary>The entity's table; null for a file that stands by itself.</summary>
    public string? Table { get; }

    /// <summary>The paths of the files that may be read.</summary>
    public IReadOnlyList<string> Files { get; }

    /// <summary>The paths of the others.</summary>
    public IReadOnlyList<string> Withheld { get; }
}
