namespace LatticeSql.Sync;

/// <summary>Keeps a watcher from saying the same thing on every pass.</summary>
internal sealed class Complaints(Events events, Action<Exception>? listener)
{
    public const int MostAtOnce = 10;

    private HashSet<string> _lasting = [];

    /// <summary>The warnings that have been given under the present config.</summary>
    public HashSet<string> Warnings { get; } = [];

    /// <summary>Reports the errors that the last report did not have.</summary>
    public void Report(params IEnumerable<Exception> errors)
    {
        var known = _lasting;
        _lasting = [];
        foreach (var error in errors.Take(MostAtOnce))
        {
            if (_lasting.Add(error.Message) && !known.Contains(error.Message))
            {
                events.Report(error, listener);
            }
        }
    }

    public void ReportOnce(string message)
    {
        if (Warnings.Add(message))
        {
            events.Report(new LatticeException(message), listener);
        }
    }

    public void Forget()
    {
        _lasting.Clear();
        Warnings.Clear();
    }
}
