using System.Globalization;
using System.Text;

namespace LatticeSql.Output;

/// <summary>
/// Where files wait that Lattice did not write and must not lose: <c>.lattice/conflicts/TIME/PATH</c>. Each one's
/// reason is at the same place under <c>reasons</c>, and a settled one moves to <c>settled</c>.
/// </summary>
internal sealed class ConflictFolder(OutputFolder folder)
{
    public const string UnknownReason = "It was not as Lattice wrote it, and was not read back.";

    private const string StampFormat = "yyyyMMdd'T'HHmmss'Z'";
    private const int StampLength = 16;
    private const int LongestReason = 1 << 20;
    private const string Open = ".lattice/conflicts/";
    private const string Reasons = ".lattice/reasons/";
    private const string Settled = ".lattice/settled/";

    /// <param name="fullPath">Where the file is now.</param>
    /// <param name="path">Where it stood in the tree.</param>
    /// <param name="reason">Why it was not stored, if that is known.</param>
    /// <returns>Where it is afterwards.</returns>
    public string Keep(string fullPath, string path, string? reason)
    {
        var id = Move(fullPath, Open, DateTime.UtcNow.ToString(StampFormat, CultureInfo.InvariantCulture), path);
        if (reason is not null && !folder.IsBehindLink(Reasons + id))
        {
            Directory.CreateDirectory(folder[PortablePath.Parent(Reasons + id)]);
            File.Delete(folder[Reasons + id]);
            File.WriteAllText(folder[Reasons + id], reason);
        }

        return folder[Open + id];
    }

    /// <summary>The copies, newest first, read as they are needed.</summary>
    public IEnumerable<KeptEdit> All()
    {
        var plain = new EnumerationOptions { AttributesToSkip = FileAttributes.ReparsePoint };
        var deep = new EnumerationOptions { AttributesToSkip = plain.AttributesToSkip, RecurseSubdirectories = true };
        return !Directory.Exists(folder.Conflicts) ? [] : Directory.GetDirectories(folder.Conflicts, "*", plain)
            .OrderDescending(StringComparer.Ordinal)
            .SelectMany(moment => Directory.GetFiles(moment, "*", deep).Order(StringComparer.Ordinal))
            .Select(file => Path.GetRelativePath(folder.Conflicts, file).Replace(Path.DirectorySeparatorChar, '/'))
            .Select(Find)
            .OfType<KeptEdit>();
    }

    public KeptEdit? Find(string id)
    {
        var isKept = PortablePath.IsInside(id) && id.IndexOf('/') >= StampLength && File.Exists(folder[Open + id])
            && !folder.IsBehindLink(Open + id);
        return isKept && DateTimeOffset.TryParseExact(
            id[..StampLength], StampFormat, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var at)
            ? new KeptEdit(id, id[(id.IndexOf('/') + 1)..], at, ReasonOf(id))
            : null;
    }

    public byte[]? Read(KeptEdit edit, long limit) => Contents.Read(folder[Open + edit.Id], limit);

    /// <summary>Call it under the output folder's lock.</summary>
    public void Settle(KeptEdit edit)
    {
        Move(folder[Open + edit.Id], Settled, edit.Id[..StampLength], edit.Path);
        RemoveEmptyFolders(Open, edit.Id);
        if (File.Exists(folder[Reasons + edit.Id]) && !folder.IsBehindLink(Reasons + edit.Id))
        {
            File.Delete(folder[Reasons + edit.Id]);
            RemoveEmptyFolders(Reasons, edit.Id);
        }
    }

    private string ReasonOf(string id) =>
        !folder.IsBehindLink(Reasons + id) && Contents.Read(folder[Reasons + id], LongestReason) is { } reason
            ? Encoding.UTF8.GetString(reason)
            : UnknownReason;

    private string Move(string fullPath, string root, string stamp, string path)
    {
        for (var attempt = 1; ; attempt++)
        {
            var id = $"{(attempt == 1 ? stamp : $"{stamp}-{attempt}")}/{path}";
            if (!Path.Exists(folder[root + id]) && !folder.IsBehindLink(root + id))
            {
                Directory.CreateDirectory(folder[PortablePath.Parent(root + id)]);
                Directory.Move(fullPath, folder[root + id]);
                return id;
            }

            OutputFolder.RefuseLinks(folder.Own, folder[root.TrimEnd('/')]);
        }
    }

    private void RemoveEmptyFolders(string root, string id)
    {
        var parents = PortablePath.SelfAndParents(PortablePath.Parent(id)).Select(parent => folder[root + parent]);
        foreach (var empty in parents.TakeWhile(parent => !Directory.EnumerateFileSystemEntries(parent).Any()))
        {
            Directory.Delete(empty);
        }
    }
}
