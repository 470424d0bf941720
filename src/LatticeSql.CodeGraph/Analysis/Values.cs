namespace LatticeSql.CodeGraph.Analysis;

/// <summary>Something that a term may be at run time. No values at all means that nothing is known.</summary>
internal abstract record Value
{
    /// <summary>How many calls deep it was made.</summary>
    public virtual int Depth => 0;

    /// <summary>Whether a call of the project's can come of it.</summary>
    public virtual bool IsOwn => true;
}

/// <summary>A text or a whole number, or with none any value of the language's own.</summary>
internal sealed record PlainValue(string? Text) : Value
{
    public static readonly Value[] Any = [new PlainValue((string?)null)];

    public override bool IsOwn => false;
}

/// <summary>Something from outside the project, by the way to it, as in <c>flask.Flask().route</c>.</summary>
/// <param name="Name">That way.</param>
/// <param name="Maker">The first call on it, which tells one router from another.</param>
/// <param name="Frame">Where that call is.</param>
internal sealed record ExternalValue(string Name, Term? Maker = null, Frame? Frame = null) : Value
{
    /// <summary>What the language has without an import.</summary>
    public const string Builtin = "#";

    private const int LongestName = 100;

    public override bool IsOwn => false;

    public ExternalValue Then(string step) => Name.Length > LongestName ? this : this with { Name = Name + step };
}

/// <summary>A source file or, with none, a folder of modules.</summary>
internal sealed record ModuleValue(Scope? Scope, string Folder, string Name) : Value;

internal sealed record FunctionValue(Scope Scope, Frame Outer, Value? Receiver = null) : Value
{
    public override int Depth => Math.Max(Outer.Depth, Receiver?.Depth ?? 0);
}

internal sealed record ClassValue(Scope Scope, Frame Outer) : Value
{
    public override int Depth => Outer.Depth;
}

/// <param name="Class">Its class.</param>
/// <param name="IsDeclared">Whether it may also be of a subclass.</param>
/// <param name="Made">Its constructor's frame, if that was given anything of the project's.</param>
internal sealed record InstanceValue(ClassValue Class, bool IsDeclared, Frame? Made = null) : Value
{
    public override int Depth => Made?.Depth ?? Class.Depth;
}

/// <summary>The members that come after a class in the order of a receiver's bases.</summary>
internal sealed record SuperValue(ClassValue Class, Value Receiver) : Value
{
    public override int Depth => Receiver.Depth;
}

/// <summary>A term that is looked into only when asked: a collection or an alias.</summary>
internal sealed record LazyValue(Term Term, Frame Frame) : Value
{
    public override int Depth => Frame.Depth;
}

/// <summary>Any number of one value, or the pair of a key or a count and that value.</summary>
internal sealed record ManyValue(Value Element, bool IsPair = false) : Value
{
    public override int Depth => Element.Depth + 1;

    public override bool IsOwn => Element.IsOwn;
}

/// <summary>Values without repeats, in the order in which they came.</summary>
internal struct ValueSet
{
    /// <summary>More than this says little about a call, and costs much.</summary>
    private const int Most = 64;

    private Value[]? _values;

    public readonly Value[] Values => _values ?? [];

    public void Add(params Value[] values)
    {
        if (_values is null or [])
        {
            _values = values;
            return;
        }

        foreach (var value in values)
        {
            if (_values.Length < Most && Array.IndexOf(_values, value) < 0)
            {
                _values = [.. _values, value];
            }
        }
    }
}
