namespace LatticeSql;

/// <summary>What <see cref="Scaffold.InitAsync"/> did.</summary>
public sealed class InitResult
{
    /// <summary>For code that makes a database first, and has more to tell.</summary>
    public InitResult(string configPath, IReadOnlyList<string> notes) => (ConfigPath, Notes) = (configPath, notes);

    /// <summary>The full path of the new config.</summary>
    public string ConfigPath { get; }

    /// <summary>What was inferred, hidden and skipped, as sentences of one line each.</summary>
    public IReadOnlyList<string> Notes { get; }
}
