namespace LatticeSql.CodeGraph.Analysis;

/// <summary>What a call runs, in which frame, and what it gives.</summary>
internal sealed class Calls(Evaluator evaluator)
{
    /// <summary>A value that was made more calls deep is not passed on, which keeps the frames finite.</summary>
    private const int DeepestArgument = 3;

    /// <summary>
    /// How many results may wait for each other. In some libraries one result leads to all the others.
    /// </summary>
    private const int DeepestResult = 5;

    private int _nesting;

    public Value[] Result(Term call, Frame frame)
    {
        var values = new ValueSet();
        if (call.Parts[0] is { Kind: TermKind.Member } method && Collections.HasMethod(method.Text))
        {
            foreach (var owner in evaluator.Evaluate(method.Parts[0], frame))
            {
                values.Add(evaluator.Collections.Result(owner, method.Text, call, frame));
            }
        }

        foreach (var callee in evaluator.Evaluate(call.Parts[0], frame))
        {
            values.Add(Result(callee, call, frame));
        }

        return values.Values;
    }

    /// <summary>What a value gives when it is called, with the arguments of a call if there is one.</summary>
    public Value[] Result(Value callee, Term? call = null, Frame? frame = null)
    {
        if (callee is ExternalValue external && call is not null)
        {
            return evaluator.Language.Result(external.Name, call, frame!, evaluator)
                ?? [external.Then("()") with { Maker = external.Maker ?? call, Frame = external.Frame ?? frame!.Bare }];
        }

        if (callee is LazyValue { Term.Kind: TermKind.Signature } signature)
        {
            return evaluator.Once(signature.Term.Parts[0], signature.Frame);
        }

        if (callee is ClassValue type)
        {
            return [Construct(type, call, frame)];
        }

        var values = new ValueSet();
        foreach (var function in _nesting < (evaluator.IsSpent ? 1 : DeepestResult) ? FunctionsOf(callee) : [])
        {
            var inner = FrameOf(function, call, frame);
            _nesting++;
            values.Add(evaluator.Once(function.Scope.Result, inner));
            _nesting--;
        }

        return callee is PlainValue ? [] : values.Values;
    }

    /// <inheritdoc cref="TermKind.Expected"/>
    public Value[] Expected(Value callee, int callback, int parameter)
    {
        var declared = callee is LazyValue ? Given(callee, callback) : FunctionsOf(callee).SelectMany(function =>
        {
            var (frame, place) = (evaluator.Frames.Bare(function.Scope), function.Scope.Is(Traits.Receiver) ? 1 : 0);
            return frame.Scope.Variables.GetValueOrDefault(
                frame.Scope.Parameters.ElementAtOrDefault(place + callback) ?? "")
                is { Bindings: [var first, ..] } ? evaluator.Once(first, frame) : [];
        });
        return [.. declared.SelectMany(type => Given(type, parameter)).Distinct()];

        Value[] Given(Value type, int place) => type is LazyValue { Term: { Kind: TermKind.Signature } term } signature
            ? evaluator.Once(term.Parts.ElementAtOrDefault(1 + place) ?? Term.Unknown, signature.Frame)
            : [];
    }

    /// <summary>The functions that run when a value is called.</summary>
    public IEnumerable<FunctionValue> FunctionsOf(Value callee) => callee switch
    {
        FunctionValue function => [function],
        ClassValue type => Special(new InstanceValue(type, IsDeclared: false), evaluator.Language.Constructor),
        InstanceValue instance => Special(instance, "__call__"),
        _ => [],
    };

    public InstanceValue Construct(ClassValue type, Term? call, Frame? frame) => new(
        type,
        IsDeclared: false,
        call?.Parts.Length > 1 && FunctionsOf(type).FirstOrDefault() is { } constructor
        && FrameOf(constructor, call, frame) is { Given: > 1 } made
            ? made
            : null);

    /// <summary>The frame of the base's constructor that a constructor calls, or null.</summary>
    public Frame? NextConstructor(Frame constructor) => constructor.Scope.Sites
        .Where(site => site.Kind == TermKind.Call && site.Parts[0].Text == evaluator.Language.Constructor)
        .SelectMany(site => evaluator.Evaluate(site.Parts[0], constructor).OfType<FunctionValue>()
            .Select(next => FrameOf(next, site, constructor)))
        .FirstOrDefault();

    public Frame FrameOf(FunctionValue function, Term? call = null, Frame? frame = null)
    {
        if (evaluator.IsSpent)
        {
            return evaluator.Frames.Bare(function.Scope);
        }

        var parameters = evaluator.Frames.Bare(function.Scope).Scope.Parameters;
        var (arguments, place) = (new Value[]?[parameters.Count], 0);
        if (function.Scope.Is(Traits.Receiver) && (function.Receiver is not null || !evaluator.Language.PassesReceiver))
        {
            Give(place++, function.Receiver is { } receiver && Matters(receiver, function.Scope) ? [receiver] : []);
        }

        for (var i = 1; i < call?.Parts.Length; i++)
        {
            var argument = call.Parts[i];
            var at = argument.Kind switch
            {
                TermKind.Keyed => parameters.FindIndex(name => name.AsSpan().TrimEnd('*').SequenceEqual(argument.Text)),
                TermKind.Spread => place = parameters.Count,
                _ => place < parameters.Count && parameters[place] is not [.., '*'] ? place++ : -1,
            };
            if (at >= 0 && at < parameters.Count && !argument.IsEmpty)
            {
                Give(at, evaluator.Evaluate(argument, frame!));
            }
        }

        return evaluator.Frames.Of(function.Scope, function.Outer, arguments);

        void Give(int at, Value[] values)
        {
            if (at < arguments.Length && values.Length > 0 && Worthwhile(values, function.Scope) is [_, ..] kept)
            {
                arguments[at] = kept;
            }
        }
    }

    private static Value[] Worthwhile(Value[] values, Scope callee) => Array.FindAll(
        values,
        value => value is PlainValue { Text: not null }
            ? callee.Is(Traits.UsesKeys)
            : value.IsOwn && value is not LazyValue { Term.Kind: TermKind.Signature } && value.Depth < DeepestArgument);

    /// <summary>Whether a receiver says more than the method knows of its own.</summary>
    private bool Matters(Value receiver, Scope method) => receiver switch
    {
        InstanceValue { Made: null } instance =>
            instance.Class.Scope != method.Parent || evaluator.Heap.Holds(instance),
        ClassValue type => type.Scope != method.Parent,
        _ => true,
    };

    private IEnumerable<FunctionValue> Special(InstanceValue instance, string name) =>
        evaluator.Members.Find(instance, name).OfType<FunctionValue>();
}
