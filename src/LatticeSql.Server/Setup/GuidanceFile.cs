namespace LatticeSql.Server.Setup;

/// <summary>A marked part of a file of instructions that people also write in.</summary>
internal static class GuidanceFile
{
    public static SettingsChange Put(string path, string name, string text, bool isDryRun)
    {
        var old = File.Exists(path) ? TextFile.Decode(File.ReadAllBytes(path), path, isExact: true) : "";
        var (open, close) = ($"<!-- lattice {name}: lattice setup rewrites this part -->", $"<!-- /lattice {name} -->");
        var end = old.Contains("\r\n", StringComparison.Ordinal) ? "\r\n" : "\n";
        var part = $"{open}\n{text}\n{close}".ReplaceLineEndings(end);
        var to = old.LastIndexOf(close, StringComparison.Ordinal);
        var whole = to >= 0 && old.LastIndexOf(open, to, StringComparison.Ordinal) is >= 0 and var from
            ? old[..from] + part + old[(to + close.Length)..]
            : $"{old}{(old == "" ? "" : old.EndsWith('\n') ? end : end + end)}{part}{end}";
        if (whole != old && !isDryRun)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllText(path, whole);
        }

        return new SettingsChange(path, IsChanged: whole != old);
    }
}
