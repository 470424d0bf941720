namespace LatticeSql;

/// <summary>Whether an outside service works for the runtime.</summary>
public enum HealthState
{
    /// <summary>It does.</summary>
    Healthy,

    /// <summary>Nothing has been heard of it, or it could not be asked.</summary>
    Unknown,

    /// <summary>It does not.</summary>
    Failing,
}

/// <summary>How a channel, a connector or a provider is doing.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Status">Whether it works.</param>
/// <param name="Detail">A sentence or two, with the remedy if there is one.</param>
public sealed record ServiceHealth(string Name, HealthState Status, string Detail);
