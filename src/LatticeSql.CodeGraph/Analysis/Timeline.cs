namespace LatticeSql.CodeGraph.Analysis;

/// <summary>A stretch of a scope that may be skipped or repeated.</summary>
internal sealed class Block(Block? outer, int start, bool isLoop)
{
    public Block? Outer => outer;

    public int Start => start;

    public bool IsLoop => isLoop;

    public int End { get; set; } = int.MaxValue;

    /// <summary>The end of the branches that run instead of this one.</summary>
    public int EndOfOthers { get; set; }
}

/// <summary>The order in which a scope binds and reads its names, which tells what a read can see.</summary>
internal sealed class Timeline(Scope scope)
{
    /// <summary>Bounds the work for generated code that assigns one name thousands of times.</summary>
    private const int MostLookedAt = 64;

    private static readonly int[] OnlyFirst = [0];

    private readonly Dictionary<Variable, List<(int Time, Block Block)>> _bindings = [];
    private readonly List<(Term Name, int Time, Block Block)> _reads = [];
    private Block _block = new(null, 0, isLoop: false);
    private int _time;

    public void Bind(string name, Term value)
    {
        var variable = scope.Declare(name);
        variable.Bindings.Add(value);
        (_bindings.TryGetValue(variable, out var times) ? times : _bindings[variable] = []).Add((++_time, _block));
    }

    public void Read(Term name) => _reads.Add((name, ++_time, _block));

    public void Enter(bool isLoop = false) => _block = new Block(_block, ++_time, isLoop);

    public Block Leave()
    {
        var left = _block;
        (left.End, _block) = (++_time, left.Outer!);
        return left;
    }

    /// <summary>Walks some branches, of which at most one runs.</summary>
    public void OneOf<T>(List<T> branches, Action<T> walk)
    {
        var blocks = branches.ConvertAll(branch =>
        {
            Enter();
            walk(branch);
            return Leave();
        });
        blocks.ForEach(block => block.EndOfOthers = _time);
    }

    public void Finish()
    {
        foreach (var (variable, times) in _bindings)
        {
            variable.Final = Reaching(times, _time + 1, _block);
        }

        foreach (var (name, time, block) in _reads)
        {
            if (scope.Variables.TryGetValue(name.Text, out var variable)
                && _bindings.TryGetValue(variable, out var times))
            {
                name.Reaching = Reaching(times, time, block);
            }
        }
    }

    private static int[] Reaching(List<(int Time, Block Block)> bindings, int time, Block block)
    {
        if (bindings is [var only] && only.Time < time && only.Block.End > time)
        {
            return OnlyFirst;
        }

        // Back to the last binding that is sure to have run.
        var (found, sure) = (new List<int>(), 0);
        var next = ~bindings.BinarySearch((time, block), ByTime.Instance);
        for (var i = next - 1; i >= Math.Max(0, next - MostLookedAt) && sure == 0; i--)
        {
            if (!IsInOtherBranch(bindings[i].Block, time, block))
            {
                found.Insert(0, i);
                sure = bindings[i].Block.End > time ? bindings[i].Time : 0;
            }
        }

        // And those that an earlier round of a loop has left.
        var end = 0;
        for (var around = block; around?.Start > sure; around = around.Outer)
        {
            end = around.IsLoop ? around.End : end;
        }

        for (var i = next; i < Math.Min(bindings.Count, next + MostLookedAt) && bindings[i].Time < end; i++)
        {
            found.Add(i);
        }

        return [.. found];
    }

    private static bool IsInOtherBranch(Block? bound, int time, Block read)
    {
        for (; bound?.End < time; bound = bound.Outer)
        {
            if (time < bound.EndOfOthers && !IsRepeated(read))
            {
                return true;
            }
        }

        return false;
    }

    private static bool IsRepeated(Block? block) => block is not null && (block.IsLoop || IsRepeated(block.Outer));

    private sealed class ByTime : IComparer<(int Time, Block Block)>
    {
        public static readonly ByTime Instance = new();

        public int Compare((int Time, Block Block) x, (int Time, Block Block) y) => x.Time.CompareTo(y.Time);
    }
}
