namespace LatticeSql.Config;

/// <summary>One config while it is read: where it is, and what the readers gather beside the definitions.</summary>
internal sealed class ConfigDocument(string path, ConfigLimits limits)
{
    private readonly List<string> _warnings = [];
    private readonly HashSet<string> _warned = [];
    private readonly Dictionary<string, string> _included = [];

    /// <summary>The config's full path.</summary>
    public string File => path;

    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>The text of each file that the config names, by full path, in the order of first mention.</summary>
    public IReadOnlyDictionary<string, string> Included => _included;

    public List<SourceFile> Templates { get; } = [];

    public void Warn(string warning)
    {
        if (_warned.Add(warning))
        {
            _warnings.Add(warning);
        }
    }

    /// <summary>The full path for one written in the config, with either kind of slash.</summary>
    public string Resolve(string written)
    {
        var relative = written.Replace('\\', '/');
        return relative.StartsWith("~/", StringComparison.Ordinal)
            ? Path.GetFullPath(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile) + relative[1..])
            : Path.GetFullPath(relative, Path.GetDirectoryName(path) ?? path);
    }

    /// <summary>The text of the file that a setting names.</summary>
    public string Include(Setting setting)
    {
        var file = Resolve(setting.Name());
        if (_included.TryGetValue(file, out var known))
        {
            return known;
        }

        Templates.Add(SourceFile.At(file));
        var bytes = ConfigFiles.Read(file, limits.Bytes, reason => setting.Error(
            $"Cannot read {setting.Shown}: {reason}. The path is relative to the config's folder."));
        if (bytes.Length > limits.Bytes)
        {
            throw setting.Error($"Cannot read {setting.Shown}. {limits.TooLarge}");
        }

        try
        {
            return _included[file] = TextFile.Decode(bytes);
        }
        catch (TextEncodingException error)
        {
            throw setting.Error($"Cannot read line {error.Line} of {setting.Shown}. {error.Message}");
        }
    }
}
