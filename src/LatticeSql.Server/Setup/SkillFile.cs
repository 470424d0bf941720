using System.Text;
using LatticeSql.Server.Dashboard;

namespace LatticeSql.Server.Setup;

/// <summary>
/// A skill whose last line vouches for the rest, so that a later setup replaces only an unedited one.
/// </summary>
internal static class SkillFile
{
    private const string SealStart = "\n<!-- lattice setup keeps this file up to date until it is edited: ";

    public static SettingsChange Put(string path, string text, bool isDryRun)
    {
        var old = File.Exists(path) ? File.ReadAllText(path, Encoding.UTF8).ReplaceLineEndings("\n") : null;
        if (old == Sealed(text))
        {
            return new SettingsChange(path, IsChanged: false);
        }

        if (old is not null && old != Sealed(old.Split(SealStart)[0]))
        {
            return new SettingsChange(path, IsChanged: false) { IsKept = true };
        }

        if (!isDryRun)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllText(path, Sealed(text));
        }

        return new SettingsChange(path, IsChanged: true);
    }

    private static string Sealed(string text) => $"{text}{SealStart}{Digest.Of(text)} -->\n";
}
