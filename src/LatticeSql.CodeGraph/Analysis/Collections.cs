using System.Collections.Frozen;

namespace LatticeSql.CodeGraph.Analysis;

/// <summary>
/// What is in lists and maps, and what their methods give. A loop over a map counts as one over its values.
/// </summary>
internal sealed class Collections(Evaluator evaluator)
{
    private static readonly FrozenDictionary<string, Gives> Methods = new[]
    {
        (Gives.Item, "get pop setdefault at"),
        (Gives.Element, "find findLast shift popleft"),
        (Gives.Same, "values copy slice filter sort toSorted reverse toReversed concat splice"),
        (Gives.Pairs, "items entries"),
        (Gives.Mapped, "map"),
    }.SelectMany(group => group.Item2.Split(' ').Select(name => (name, group.Item1))).ToFrozenDictionary(pair =>
        pair.name, pair => pair.Item2);

    private enum Gives
    {
        Item,
        Element,
        Same,
        Pairs,
        Mapped,
    }

    public static bool HasMethod(string name) => Methods.ContainsKey(name);

    /// <summary>Whether a method puts its last argument into its collection.</summary>
    public static bool Adds(string method) =>
        method is "append" or "appendleft" or "add" or "insert" or "setdefault" or "push" or "unshift" or "set";

    public static bool Is(Value value) => value is ManyValue or LazyValue { Term.Kind: TermKind.Collection };

    /// <summary>Whether values are only literals with nothing in them, of which a declared type says more.</summary>
    public static bool AreEmpty(Value[] values) =>
        Array.TrueForAll(
            values,
            value => !value.IsOwn || value is LazyValue { Term: { Parts: [] } or { Kind: TermKind.Signature } });

    public static Value[] Many(Value[] elements, bool arePairs = false) => elements.Length == 0
        ? PlainValue.Any
        : Array.ConvertAll(
            elements, Value (value) => new ManyValue(arePairs ? new ManyValue(value, IsPair: true) : value));

    public Value[] Result(Value owner, string method, Term call, Frame frame) =>
        !Is(owner) ? [] : Methods[method] switch
        {
            Gives.Item => Item(owner, call.Argument(0) ?? Term.Unknown, frame),
            Gives.Element => Elements(owner),
            Gives.Same => [owner],
            Gives.Pairs => Many(Elements(owner), arePairs: true),
            _ => Many(ResultsOf(call.Argument(0), frame)),
        };

    /// <summary>What the functions that an argument may be give.</summary>
    public Value[] ResultsOf(Term? function, Frame frame) =>
        [.. evaluator.Evaluate(function ?? Term.Unknown, frame).SelectMany(value => evaluator.Calls.Result(value))
            .Distinct()];

    public Value[] ElementsOf(Term? collection, Frame frame) =>
        [.. evaluator.Evaluate(collection ?? Term.Unknown, frame).SelectMany(Elements).Distinct()];

    public Value[] Elements(Value owner) => owner switch
    {
        InstanceValue => [.. Special(owner, "__iter__").SelectMany(
            iterator => iterator is InstanceValue ? Special(iterator, "__next__") : Elements(iterator))],
        _ => Item(owner, key: null),
    };

    public Value[] Item(Value owner, Term key, Frame frame)
    {
        var keys = Is(owner) ? evaluator.Evaluate(key, frame) : [];
        if (keys.Length == 0 || !Array.TrueForAll(keys, value => value is PlainValue { Text: not null }))
        {
            return Item(owner, key: null);
        }

        var values = new ValueSet();
        foreach (var known in keys)
        {
            values.Add(Item(owner, ((PlainValue)known).Text));
        }

        // What was added under a key that is not known may be the one.
        values.Add(values.Values.Length == 0 && owner is LazyValue ? evaluator.Heap.Read(owner, Heap.AnyKey) : []);
        return values.Values;
    }

    /// <summary>The item under a key or, with none, every item.</summary>
    public Value[] Item(Value owner, string? key) => owner switch
    {
        ManyValue many => many.IsPair && key == "0" ? [] : [many.Element],
        LazyValue { Term.Kind: TermKind.Collection } literal =>
            evaluator.Members.Remember(literal, $"[{key}", () => Search(literal, key)),
        InstanceValue => Special(owner, "__getitem__"),
        ClassValue or ExternalValue => [owner],
        _ => [],
    };

    private static bool MayBeUnder(Term item, string key) =>
        item.Kind == TermKind.Keyed ? item.Text == key || item.Text == Heap.AnyKey : int.TryParse(key, out _);

    private Value[] Special(Value owner, string method) =>
        [.. evaluator.Members.Find(owner, method).SelectMany(function => evaluator.Calls.Result(function))];

    private Value[] Search(LazyValue literal, string? key)
    {
        var (items, values) = (literal.Term.Parts, new ValueSet());
        values.Add(evaluator.Heap.Read(literal, key));
        var isPlain = Array.TrueForAll(items, item => item.Kind is not (TermKind.Keyed or TermKind.Spread));
        if (isPlain && int.TryParse(key, out var place))
        {
            values.Add(evaluator.Evaluate(
                items.ElementAtOrDefault(place < 0 ? items.Length + place : place) ?? Term.Unknown, literal.Frame));
            return values.Values;
        }

        // A later item replaces an earlier one under the same key.
        for (var i = items.Length - 1; i >= 0; i--)
        {
            if (items[i].Kind == TermKind.Spread)
            {
                foreach (var inner in evaluator.Evaluate(items[i].Parts[0], literal.Frame))
                {
                    values.Add(inner is InstanceValue && key is not null ? evaluator.Members.Read(inner, key) : Item(
                        inner, key));
                }
            }
            else if (key is null || MayBeUnder(items[i], key))
            {
                values.Add(evaluator.Evaluate(items[i], literal.Frame));
                i = items[i].Kind == TermKind.Keyed && items[i].Text == key ? 0 : i;
            }
        }

        return values.Values;
    }
}
