namespace LatticeSql.CodeGraph.Analysis;

/// <summary>What a file's code is seen to put into objects. The objects of a class count as one.</summary>
internal sealed class Heap
{
    /// <summary>Stands for a key that is not known.</summary>
    public const string AnyKey = "";

    private readonly Dictionary<Value, Dictionary<string, ValueSet>> _stored = [];
    private readonly HashSet<long> _read = [];

    /// <summary>Whether something was stored where a read had looked already, which may then have missed it.</summary>
    public bool IsBehind { get; set; }

    public bool Holds(Value owner) => _stored.Count > 0 && _stored.ContainsKey(Identity(owner));

    public void Store(Value owner, string key, Value[] values)
    {
        values = Array.FindAll(values, value => value is FunctionValue or ClassValue or InstanceValue);
        if (values.Length == 0 || !owner.IsOwn)
        {
            return;
        }

        owner = Identity(owner);
        var slots = _stored.TryGetValue(owner, out var known) ? known : _stored[owner] = [];
        var slot = slots.GetValueOrDefault(key);
        var before = slot.Values.Length;
        slot.Add(values);
        slots[key] = slot;
        IsBehind |= slot.Values.Length > before && (WasRead(owner, key) || WasRead(owner, null));
    }

    /// <summary>What is under a key or, with none, under all.</summary>
    public Value[] Read(Value owner, string? key)
    {
        _read.Add(KeyOf(owner = Identity(owner), key));
        var values = new ValueSet();
        if (_stored.TryGetValue(owner, out var slots))
        {
            foreach (var slot in slots.Where(slot => key is null || slot.Key == key))
            {
                values.Add(slot.Value.Values);
            }
        }

        return values.Values;
    }

    /// <summary>Coarser than an identity, which at worst costs another round, but the same in every run.</summary>
    private static long KeyOf(Value owner, string? key) => Keys.Of(key ?? "\0", owner switch
    {
        ClassValue type => type.Scope.Key,
        FunctionValue function => function.Scope.Key,
        LazyValue lazy => lazy.Frame.Scope.Key,
        _ => 0,
    });

    private bool WasRead(Value owner, string? key) => _read.Contains(KeyOf(owner, key));

    private static Value Identity(Value owner) => owner switch
    {
        InstanceValue instance => instance.Class,
        LazyValue { Frame.Given: not 0 } lazy => lazy with { Frame = lazy.Frame.Bare },
        _ => owner,
    };
}
