using System.Text;
using LatticeSql.Config.Sections;
using LatticeSql.Config.Yaml;

namespace LatticeSql.Config;

/// <summary>Turns a YAML config into definitions. Every failure is a <see cref="ConfigException"/>.</summary>
internal static class ConfigLoader
{
    public static Definitions Load(string path)
    {
        var source = SourceFile.At(FullPath(path));
        var definitions = RootReader.Read(Read(path));
        return definitions with { SourceFiles = [source, .. definitions.SourceFiles] };
    }

    public static Setting Read(string path)
    {
        path = FullPath(path);
        var variables = new Variables(Environment.GetEnvironmentVariable);
        var bytes = Read(path, ConfigLimits.Default.Bytes);
        var limits = LimitsReader.Find(path, TextFile.DecodeStart(bytes), variables);
        if (bytes.Length > ConfigLimits.Default.Bytes && bytes.Length <= limits.Bytes)
        {
            bytes = Read(path, limits.Bytes);
        }

        RefuseIfLarger(path, bytes.Length, limits);
        try
        {
            return Root(path, TextFile.Decode(bytes), limits, variables);
        }
        catch (TextEncodingException error)
        {
            throw new ConfigException(path, error.Line, error.Message);
        }
    }

    /// <param name="yaml">The config's text.</param>
    /// <param name="path">Where the config would be. Errors name it, and relative paths start in its folder.</param>
    /// <param name="environment">Looks a variable up; the process's environment by default.</param>
    public static Definitions Parse(string yaml, string path, Func<string, string?>? environment = null)
    {
        path = FullPath(path);
        var variables = new Variables(environment ?? Environment.GetEnvironmentVariable);
        var text = TextFile.Clean(yaml);
        var limits = LimitsReader.Find(path, text, variables);
        RefuseIfLarger(path, Encoding.UTF8.GetByteCount(text), limits);
        return RootReader.Read(Root(path, text, limits, variables));
    }

    public static Setting Root(string path, string text, ConfigLimits limits, Variables? variables) => Setting.Root(
        new ConfigDocument(path, limits),
        YamlReader.Read(path, text, limits, variables) ?? new YamlScalar(1, "", null, isExpanded: false));

    private static string FullPath(string path) => path.Length == 0 || path.Contains('\0')
        ? throw new ConfigException("(config)", null, "The path is empty or not valid. Give the path of a YAML file.")
        : Path.GetFullPath(path);

    private static ReadOnlySpan<byte> Read(string path, int limit) =>
        ConfigFiles.Read(path, limit, reason => new ConfigException(
            path, null, $"Cannot read the config: {reason}. Check the path, or create one with 'lattice init'."));

    private static void RefuseIfLarger(string path, int bytes, ConfigLimits limits)
    {
        if (bytes > limits.Bytes)
        {
            throw new ConfigException(path, null, limits.TooLarge);
        }
    }
}
