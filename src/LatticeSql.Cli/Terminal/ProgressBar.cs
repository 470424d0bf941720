using System.Diagnostics;

namespace LatticeSql.Cli.Terminal;

/// <summary>One line on standard error that shows how far a long pass has got. Short passes never draw it.</summary>
internal sealed class ProgressBar : IProgress<TableProgress>, IDisposable
{
    private const int Width = 24;
    private const int LongestName = 24;

    private static readonly TimeSpan Redraw = TimeSpan.FromMilliseconds(100);

    private long? _since;
    private bool _isDrawn;

    /// <summary>A bar, or null unless a person is looking.</summary>
    public static ProgressBar? OnTerminal() => Console.IsOutputRedirected || Console.IsErrorRedirected ? null : new();

    public void Report(TableProgress value)
    {
        if (value.Done == value.Total)
        {
            Dispose();
        }
        else if (Stopwatch.GetElapsedTime(_since ??= Stopwatch.GetTimestamp()) >= Redraw)
        {
            var filled = (int)((long)Width * value.Done / value.Total);
            var name = value.Table[..Math.Min(value.Table.Length, LongestName)];
            Out.Status($"{name} {new string('█', filled)}{new string('░', Width - filled)} {value.Done}/{value.Total}");
            (_since, _isDrawn) = (Stopwatch.GetTimestamp(), true);
        }
    }

    /// <summary>Clears the line.</summary>
    public void Dispose()
    {
        if (_isDrawn)
        {
            Out.Status("");
        }

        (_since, _isDrawn) = (null, false);
    }
}
