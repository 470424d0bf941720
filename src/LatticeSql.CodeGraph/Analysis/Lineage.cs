namespace LatticeSql.CodeGraph.Analysis;

/// <summary>The order in which a class and its bases are searched: C3, which for one base is the plain chain.</summary>
internal sealed class Lineage(Evaluator evaluator)
{
    public const int MostAncestors = 40;

    private readonly Dictionary<ClassValue, Value[]> _known = [];
    private int _depth;

    public Value[] Of(ClassValue type)
    {
        if (_known.TryGetValue(type, out var known) || _depth == MostAncestors)
        {
            return known ?? [type];
        }

        (_known[type], _depth) = ([type], _depth + 1);
        var frame = evaluator.Frames.Bare(type.Scope).Outer!;
        List<Value> bases =
        [
            .. type.Scope.Bases.SelectMany(term => evaluator.Evaluate(term, type.Outer.Given == 0 ? frame : type.Outer))
                .Where(value => value is ClassValue or ExternalValue && value != type),
        ];
        var lists = bases.ConvertAll(parent => parent is ClassValue inner ? Of(inner).ToList() : [parent]);
        _depth--;
        return _known[type] = [.. Merge([[type], .. lists, bases]).Take(MostAncestors)];
    }

    public Value[] After(SuperValue super)
    {
        var whole = Of((super.Receiver as InstanceValue)?.Class ?? super.Receiver as ClassValue ?? super.Class);
        return Array.FindIndex(whole, type => (type as ClassValue)?.Scope == super.Class.Scope) is >= 0 and var at
            ? whole[(at + 1)..]
            : Of(super.Class)[1..];
    }

    private static IEnumerable<Value> Merge(List<List<Value>> lists)
    {
        while (lists.RemoveAll(list => list.Count == 0) >= 0 && lists.Count > 0)
        {
            // Bases in an order that the language would refuse still get one.
            var next = (lists.Find(list => lists.TrueForAll(other => other.LastIndexOf(list[0]) <= 0)) ?? lists[0])[0];
            lists.ForEach(list => list.RemoveAll(next.Equals));
            yield return next;
        }
    }
}
