namespace LatticeSql.CodeGraph.Analysis;

/// <summary>
/// A scope with what is known of its arguments and of the scopes around it. Equal frames are one object.
/// </summary>
internal sealed class Frame
{
    /// <summary>Among the bits of <see cref="Given"/>: something is known of a function around it.</summary>
    public const ulong OuterBit = 1UL << 63;

    public Frame(Scope scope, Frame? outer, Value[]?[] arguments, Frame? bare)
    {
        (Scope, Outer, Arguments, Bare) = (scope, outer, arguments, bare ?? this);
        (Given, Depth) = outer is { Given: not 0 } ? (OuterBit, outer.Depth) : default;
        for (var i = 0; i < arguments.Length; i++)
        {
            foreach (var value in arguments[i] ?? [])
            {
                (Given, Depth) = (Given | Bit(i), Math.Max(Depth, value.Depth + 1));
            }
        }
    }

    public Scope Scope { get; }

    public Frame? Outer { get; }

    /// <summary>By the parameters' places; null where nothing is known.</summary>
    public Value[]?[] Arguments { get; }

    /// <summary>The frame of the same scope of which nothing is known.</summary>
    public Frame Bare { get; }

    /// <summary>A bit for each argument that is known.</summary>
    public ulong Given { get; }

    public int Depth { get; }

    /// <summary>Tells most frames apart, cheaply.</summary>
    public int Serial { get; } = Random.Shared.Next();

    public static ulong Bit(int place) => 1UL << Math.Min(place, 62);

    public override int GetHashCode() => Serial;
}

/// <summary>The frames of one file's linking.</summary>
internal sealed class Frames(HashSet<long> needs) : IEqualityComparer<Frame>
{
    private readonly Dictionary<Scope, Frame> _bare = [];
    private HashSet<Frame>? _given;

    /// <summary>Nothing of a scope is read without a frame, so this is where a file comes to need it.</summary>
    public Frame Bare(Scope scope)
    {
        if (!_bare.TryGetValue(scope, out var frame))
        {
            needs.Add(scope.Key);
            _bare[scope] = frame = new Frame(scope, scope.Parent is { } parent ? Bare(parent) : null, [], null);
        }

        return frame;
    }

    public Frame Of(Scope scope, Frame outer, Value[]?[] arguments)
    {
        if (outer.Given == 0 && Array.TrueForAll(arguments, values => values is null))
        {
            return Bare(scope);
        }

        var frame = new Frame(scope, outer, arguments, Bare(scope));
        if ((_given ??= new(this)).TryGetValue(frame, out var known))
        {
            return known;
        }

        scope.MarkUses();
        _given.Add(frame);
        return frame;
    }

    public bool Equals(Frame? x, Frame? y)
    {
        var isSame = x!.Scope == y!.Scope && x.Outer == y.Outer && x.Given == y.Given;
        for (var i = 0; isSame && i < Math.Min(x.Arguments.Length, y.Arguments.Length); i++)
        {
            isSame = x.Arguments[i].AsSpan().SequenceEqual(y.Arguments[i]);
        }

        return isSame;
    }

    public int GetHashCode(Frame obj)
    {
        var hash = obj.Scope.GetHashCode() + obj.Outer!.GetHashCode();
        for (var i = 0; i < obj.Arguments.Length; i++)
        {
            foreach (var value in obj.Arguments[i] ?? [])
            {
                hash = (hash * 31) + i + value.GetHashCode();
            }
        }

        return hash;
    }
}
