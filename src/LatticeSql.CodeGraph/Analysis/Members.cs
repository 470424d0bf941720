namespace LatticeSql.CodeGraph.Analysis;

/// <summary>Finds the members of modules, classes and objects.</summary>
internal sealed class Members(Evaluator evaluator)
{
    /// <summary>The member of an alias that gives the functions which make its objects.</summary>
    public const string Makers = "<makers>";

    private readonly Dictionary<Member, Value[]> _known = [];

    public Lineage Lineage { get; } = new(evaluator);

    public void Forget() => _known.Clear();

    /// <summary>Runs a search once. One that comes back to itself gets nothing from itself.</summary>
    public Value[] Remember(object owner, string name, Func<Value[]> search)
    {
        var member = new Member(owner, name);
        if (!_known.TryGetValue(member, out var values))
        {
            _known[member] = [];
            _known[member] = values = search();
        }

        return values;
    }

    /// <summary>What reading a member gives.</summary>
    public Value[] Read(Value owner, string name)
    {
        var members = Find(owner, name);
        if (!Array.Exists(members, IsAccessor))
        {
            return members;
        }

        var values = new ValueSet();
        foreach (var member in members)
        {
            values.Add(
                !IsAccessor(member) ? [member]
                : member is FunctionValue getter && getter.Scope.Is(Traits.Getter) ? evaluator.Calls.Result(getter)
                : []);
        }

        return values.Values;
    }

    /// <summary>The same, but with getters and setters as they are.</summary>
    public Value[] Find(Value owner, string name) => owner switch
    {
        ExternalValue external => [name == "default" ? external : external.Then("." + name)],
        ManyValue many when evaluator.Language.ItemsAreMembers && many.Element.IsOwn => [],
        PlainValue or ManyValue => PlainValue.Any,
        FunctionValue => evaluator.Heap.Read(owner, name),
        _ => _known.TryGetValue(new(owner, name), out var known) ? known : Search(owner, name),
    };

    /// <summary>The getters and setters of a name, among what else its class binds it to.</summary>
    public Value[] Accessors(Value owner, string name) => owner switch
    {
        InstanceValue instance => Declared(Lineage.Of(instance.Class), name),
        SuperValue super => Declared(Lineage.After(super), name),
        _ => [],
    };

    /// <summary>What the first of some classes that has a name binds it to in its body.</summary>
    public Value[] Declared(ReadOnlySpan<Value> classes, string name)
    {
        foreach (var ancestor in classes)
        {
            if (ancestor is ClassValue type && evaluator.Find(type.Scope, name) is { Final.Length: > 0 } variable)
            {
                return evaluator.Read(variable, variable.Final, evaluator.Frames.Of(type.Scope, type.Outer, []), false);
            }
        }

        return [];
    }

    private static bool IsAccessor(Value value) =>
        value is FunctionValue { Receiver: not null } function && function.Scope.Is(Traits.Getter | Traits.Setter);

    private static Value Bind(Value member, Value receiver) => member switch
    {
        FunctionValue { Receiver: null } function when function.Scope.Is(Traits.OnClass) =>
            function with { Receiver = (receiver as InstanceValue)?.Class ?? receiver },
        FunctionValue { Receiver: null } function when function.Scope.Is(Traits.Receiver)
            && receiver is not ClassValue =>
            function with { Receiver = receiver },
        _ => member,
    };

    private Value[] Search(Value owner, string name) => Remember(owner, name, () => owner switch
    {
        ModuleValue module => evaluator.Language.MemberOf(module, name, evaluator),
        InstanceValue instance => OfClass(Lineage.Of(instance.Class), instance, name, withFields: true),
        ClassValue type => OfClass(Lineage.Of(type), type, name, withFields: true),
        SuperValue super => OfClass(Lineage.After(super), super.Receiver, name, withFields: false),
        LazyValue { Term.Kind: TermKind.Alias } alias when name == Makers =>
            [.. alias.Term.Parts.Skip(1).SelectMany(maker => evaluator.Evaluate(maker, alias.Frame))],
        LazyValue { Term.Kind: TermKind.Collection } collection when evaluator.Language.ItemsAreMembers =>
            Array.ConvertAll(evaluator.Collections.Item(collection, name), member => Bind(member, owner)),
        _ => [],
    });

    private Value[] OfClass(Value[] lineage, Value receiver, string name, bool withFields)
    {
        var values = new ValueSet();
        values.Add(Array.ConvertAll(Declared(lineage, name), member => Bind(member, receiver)));
        var isKnown = values.Values.Length > 0;
        foreach (var type in withFields ? lineage.OfType<ClassValue>() : [])
        {
            values.Add(evaluator.Heap.Read(type, name));
            var variable = evaluator.Find(type.Scope, name);
            isKnown |= variable is not null;
            foreach (var (method, term) in variable?.Elsewhere ?? [])
            {
                values.Add(evaluator.Once(term, FrameOf(method, receiver)));
            }
        }

        return isKnown || values.Values.Length > 0
            || Array.Find(lineage, type => type is ExternalValue) is not ExternalValue outer
            ? values.Values
            : [outer.Then($"().{name}")];
    }

    /// <summary>The frame in which a method has set a field: a constructor's has the object's arguments.</summary>
    private Frame FrameOf(Scope method, Value receiver)
    {
        var made = (receiver as InstanceValue)?.Made;
        for (var bases = 0; made is not null && made.Scope != method && bases < Lineage.MostAncestors; bases++)
        {
            made = evaluator.Calls.NextConstructor(made);
        }

        return made?.Scope == method ? made
            : receiver is InstanceValue instance && method.Parent!.Kind == ScopeKind.Class && !method.Is(Traits.OnClass)
                ? evaluator.Calls.FrameOf(
                    new FunctionValue(method, evaluator.Frames.Bare(method.Parent), instance with { Made = null }))
            : evaluator.Frames.Bare(method);
    }

    private readonly record struct Member(object Owner, string Name)
    {
        public bool Equals(Member other) => Name == other.Name && Owner.Equals(other.Owner);

        public override int GetHashCode() => Owner.GetHashCode() + (int)Keys.Of(Name);
    }
}
