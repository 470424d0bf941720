namespace LatticeSql;

/// <summary>A mistake in a config file. The message starts with the file and the line.</summary>
public sealed class ConfigException : LatticeException
{
    internal ConfigException(string file, int? line, string problem, Exception? innerException = null)
        : base(line is null ? $"{file}: {problem}" : $"{file}:{line}: {problem}", innerException)
    {
        File = file;
        Line = line;
    }

    /// <summary>The path of the config file.</summary>
    public string File { get; }

    /// <summary>The line of the mistake, counted from 1, or null if it concerns the whole file.</summary>
    public int? Line { get; }
}
