namespace LatticeSql.Agents.Dashboard;

/// <summary>Puts each step in the column after the last of those that it waits for.</summary>
internal sealed class StepLayout
{
    public const int BoxWidth = 176;
    public const int BoxHeight = 52;

    private const int Margin = 16;
    private const int Across = BoxWidth + 56;
    private const int Down = BoxHeight + 28;

    public StepLayout(IReadOnlyList<WorkflowStep> steps)
    {
        Dictionary<string, int> columns = [];
        while (steps.FirstOrDefault(IsReady) is { } next)
        {
            var column = columns[next.Id] = Needs(next).Select(need => columns[need] + 1).DefaultIfEmpty().Max();
            Corners[next.Id] =
                (Margin + (column * Across), Margin + ((columns.Values.Count(other => other == column) - 1) * Down));
        }

        Arrows = [.. steps.SelectMany(step => Needs(step).Select(need => Curve(Corners[need], Corners[step.Id])))];

        bool IsReady(WorkflowStep step) => !columns.ContainsKey(step.Id) && Needs(step).All(columns.ContainsKey);
    }

    public Dictionary<string, (int X, int Y)> Corners { get; } = [];

    /// <summary>SVG paths.</summary>
    public List<string> Arrows { get; }

    public int Width => Corners.Values.Max(corner => corner.X) + BoxWidth + Margin;

    public int Height => Corners.Values.Max(corner => corner.Y) + BoxHeight + Margin + 4;

    private static IReadOnlyList<string> Needs(WorkflowStep step) => step.DependsOn ?? [];

    /// <summary>One that passes a column runs in the gap below its first row, and so behind no box.</summary>
    private static string Curve((int X, int Y) from, (int X, int Y) to)
    {
        const int Gap = Across - BoxWidth;
        var (start, end, lane) = (from.X + BoxWidth, to.X, from.Y + ((BoxHeight + Down) / 2));
        var (first, last) = (from.Y + (BoxHeight / 2), to.Y + (BoxHeight / 2));
        return end - start == Gap
            ? $"M{start} {first}{Bend(start, first, last)}"
            : $"M{start} {first}{Bend(start, first, lane)}H{end - Gap}{Bend(end - Gap, lane, last)}";

        static string Bend(int x, int y, int toY) => $"C{x + (Gap / 2)} {y} {x + (Gap / 2)} {toY} {x + Gap} {toY}";
    }
}
