using LatticeSql.Output;

namespace LatticeSql.Rendering.Plans;

/// <summary>Refuses declared paths that would be one file on some system, or a file and a folder at once.</summary>
internal sealed class PathClaims
{
    private readonly List<Claim> _claims = [];

    public void ClaimFile(string path, string owner, Origin origin) => Add(new(path, owner, IsFile: true), origin);

    public void ClaimFolder(string path, string owner, Origin origin) => Add(new(path, owner, IsFile: false), origin);

    private void Add(Claim claim, Origin origin)
    {
        var taken = _claims.Find(other => other.Folded == claim.Folded || other.Blocks(claim) || claim.Blocks(other));
        if (taken is not null)
        {
            throw origin.Error(
                $"The path '{claim.Path}' of {claim.Owner} clashes with {taken.Owner}. Change one of them.");
        }

        _claims.Add(claim);
    }

    private sealed record Claim(string Path, string Owner, bool IsFile)
    {
        public string Folded { get; } = PortablePath.Fold(Path) + "/";

        public bool Blocks(Claim other) => IsFile && other.Folded.StartsWith(Folded, StringComparison.Ordinal);
    }
}
