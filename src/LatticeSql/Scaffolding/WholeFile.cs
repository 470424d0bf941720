namespace LatticeSql.Scaffolding;

/// <summary>Writes a file so that it appears whole or not at all.</summary>
internal static class WholeFile
{
    public static async Task WriteAsync(string path, string text, bool overwrite, CancellationToken cancellationToken)
    {
        var folder = Path.GetDirectoryName(path)!;
        var draft = Path.Join(folder, $".lattice-{Guid.NewGuid():N}.tmp");
        try
        {
            Directory.CreateDirectory(folder);
            await File.WriteAllTextAsync(draft, text, cancellationToken);
            File.Move(draft, path, overwrite);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new LatticeException(
                $"Cannot write {path}: {error.Message.Replace(draft, path).TrimEnd('.')}. Choose a place that is " +
                "free and writable, on a disk with room.",
                error);
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }
}
