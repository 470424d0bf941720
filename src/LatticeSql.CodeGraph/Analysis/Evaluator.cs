using LatticeSql.CodeGraph.Indexing;

namespace LatticeSql.CodeGraph.Analysis;

/// <summary>
/// Works out what terms may be, on demand and for one file. Nothing that it remembers is shared with another file's, so
/// where it cuts a circle or a long chain does not depend on the order of the files.
/// </summary>
internal sealed class Evaluator
{
    private const int Deepest = 120;

    private readonly Dictionary<TermInFrame, Value[]> _known = [];
    private int _depth;

    public Evaluator(TreeLanguage language, FileLinks links)
    {
        (Language, Needs, Frames) = (language, links.Needs, new Frames(links.Needs));
        (Members, Calls, Collections) = (new Members(this), new Calls(this), new Collections(this));
    }

    public TreeLanguage Language { get; }

    public HashSet<long> Needs { get; }

    public Frames Frames { get; }

    public Members Members { get; }

    public Calls Calls { get; }

    public Collections Collections { get; }

    public Heap Heap { get; } = new();

    /// <summary>How many more terms it may look at before it stops following arguments.</summary>
    public long Budget { get; set; }

    public bool IsSpent => Budget <= 0;

    /// <summary>The outlines in use, which must stay the same objects until the linking ends.</summary>
    public Dictionary<string, Outline?> Outlines { get; } = [];

    public static bool HasOwn(Value[] values) => Array.Exists(values, static value => value.IsOwn);

    public void Forget()
    {
        _known.Clear();
        Members.Forget();
    }

    public Value[] Evaluate(Term term, Frame frame)
    {
        if (term.IsEmpty || _depth == Deepest)
        {
            return term.Kind == TermKind.Plain ? PlainValue.Any : [];
        }

        frame = frame.Given != 0 && (term.Uses & frame.Given) == 0 ? frame.Bare : frame;
        (_depth, Budget) = (_depth + 1, Budget - 1);
        var values = term.Kind is TermKind.Call or TermKind.Decorate ? Once(term, frame) : Work(term, frame);
        _depth--;
        return values;
    }

    /// <summary>The same, remembered. A term that needs itself gets nothing from itself.</summary>
    public Value[] Once(Term term, Frame frame)
    {
        if (term.IsEmpty || _depth >= Deepest)
        {
            return Evaluate(term, frame);
        }

        var key = new TermInFrame(term, frame.Given != 0 && (term.Uses & frame.Given) == 0 ? frame.Bare : frame);
        if (!_known.TryGetValue(key, out var values))
        {
            _known[key] = [];
            _depth++;
            _known[key] = values = Work(term, key.Frame);
            _depth--;
        }

        return values;
    }

    /// <summary>The text that a term is sure to be, or null.</summary>
    public string? TextOf(Term? term, Frame frame) =>
        term is not null && Evaluate(term, frame) is [PlainValue { Text: var text }] ? text : null;

    public Variable? Find(Scope scope, string name)
    {
        if (scope.Kind != ScopeKind.Function)
        {
            Needs.Add(scope.KeyOf(name));
        }

        return scope.Variables.GetValueOrDefault(name);
    }

    /// <summary>What some of a variable's bindings give, and what other scopes assign to it.</summary>
    public Value[] Read(Variable variable, int[] bindings, Frame frame, bool withElsewhere = true)
    {
        var values = new ValueSet();
        foreach (var binding in bindings)
        {
            values.Add(Once(variable.Bindings[binding], frame));
        }

        if (withElsewhere && variable.Elsewhere is { } elsewhere)
        {
            foreach (var (scope, term) in elsewhere)
            {
                values.Add(Once(term, Frames.Bare(scope)));
            }
        }

        return values.Values;
    }

    /// <summary>What a module binds a name to, or null if it does not.</summary>
    public Value[]? Read(Scope module, string name) =>
        Find(module, name) is { } variable ? Read(variable, variable.Final, Frames.Bare(module)) : null;

    private Value[] Work(Term term, Frame frame)
    {
        var values = new ValueSet();
        switch (term.Kind)
        {
            case TermKind.Text:
                return [new PlainValue(term.Text)];
            case TermKind.Name:
                return Name(term, frame);
            case TermKind.Parameter:
                return term.Number < frame.Arguments.Length && frame.Arguments[term.Number] is { } given
                    ? given
                    : Evaluate(term.Parts[0], frame);
            case TermKind.Definition:
                return [Define(term.Scope!, frame)];
            case TermKind.Import:
                return Language.Import(term.Text, frame.Scope.Path, this);
            case TermKind.Call or TermKind.Implicit or TermKind.Decorate:
                return Calls.Result(term, frame);
            case TermKind.Collection or TermKind.Alias or TermKind.Signature:
                return [new LazyValue(term, frame)];
            case TermKind.Keyed:
                return Evaluate(term.Parts[0], frame);
            case TermKind.Outer:
                return Evaluate(term.Parts[0], frame.Outer!);
            case TermKind.Either or TermKind.FirstKnown:
                return Choose(term, frame);
            case TermKind.Many:
                return Collections.Many(Evaluate(term.Parts[0], frame));
            case TermKind.Spread or TermKind.Store:
                return [];
        }

        foreach (var value in Evaluate(term.Parts[0], frame))
        {
            values.Add(term.Kind switch
            {
                TermKind.Member => Members.Read(value, term.Text),
                TermKind.Item => Collections.Item(value, term.Parts[1], frame),
                TermKind.Element => Collections.Elements(value),
                TermKind.Expected => Calls.Expected(value, term.Parts[1].Number, term.Parts[2].Number),
                TermKind.Yielded => value is ManyValue many ? [many.Element] : value.IsOwn ? [] : [value],
                TermKind.Super => [new SuperValue((ClassValue)Define(term.Scope!, frame), value)],
                _ => InstanceOf(value),
            });
        }

        return values.Values;
    }

    private Value[] Choose(Term term, Frame frame)
    {
        var values = new ValueSet();
        foreach (var part in term.Parts)
        {
            var found = Evaluate(part, frame);
            if (term.Kind == TermKind.FirstKnown && HasOwn(found) && !Collections.AreEmpty(found))
            {
                return found;
            }

            values.Add(found);
        }

        return values.Values;
    }

    private Value[] InstanceOf(Value type) => type switch
    {
        ClassValue declared => [new InstanceValue(declared, IsDeclared: true)],
        LazyValue { Term.Kind: TermKind.Alias } alias => Once(alias.Term.Parts[0], alias.Frame),
        ExternalValue external when !external.Name.StartsWith("typing", StringComparison.Ordinal) =>
            [external.Then("()")],
        _ => [],
    };

    private Value Define(Scope scope, Frame frame)
    {
        Frame? outer = frame;
        while (outer is not null && outer.Scope != scope.Parent)
        {
            outer = outer.Outer;
        }

        outer ??= Frames.Bare(scope.Parent!);
        return scope.Kind == ScopeKind.Function ? new FunctionValue(scope, outer) : new ClassValue(scope, outer);
    }

    private Value[] Name(Term term, Frame frame)
    {
        if (term.Reaching is { } reaching && Find(frame.Scope, term.Text) is { } own)
        {
            // Before its first binding, a class's name is still the module's. Any other is hoisted.
            if (reaching.Length > 0 || frame.Scope.Kind != ScopeKind.Class)
            {
                return Read(
                    own, reaching.Length > 0 ? reaching : own.Final, frame, frame.Scope.Kind != ScopeKind.Class);
            }
        }

        for (; ; frame = frame.Outer)
        {
            if (frame.Scope.Kind != ScopeKind.Class && Find(frame.Scope, term.Text) is { } variable)
            {
                return Read(variable, variable.Final, frame);
            }

            if (frame.Outer is null)
            {
                return Language.Global(frame.Scope, term.Text, this);
            }
        }
    }

    // A tuple of references would be hashed and compared through shared generic code, which is much slower.
    private readonly record struct TermInFrame(Term Term, Frame Frame)
    {
        public bool Equals(TermInFrame other) => Term == other.Term && Frame == other.Frame;

        public override int GetHashCode() => Term.Serial + Frame.Serial;
    }
}
