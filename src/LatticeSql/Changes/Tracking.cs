namespace LatticeSql;

/// <summary>How Lattice learns what changed in the database.</summary>
public enum Tracking
{
    /// <summary><see cref="Triggers"/> where the database can be written, else <see cref="Scan"/>.</summary>
    Auto,

    /// <summary>Triggers note each changed row in a log, and a pass renders only the files that show it.</summary>
    Triggers,

    /// <summary>Nothing is added to the database. After any commit, a pass renders everything and compares.</summary>
    Scan,
}
