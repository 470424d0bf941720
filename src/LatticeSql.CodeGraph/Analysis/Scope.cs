namespace LatticeSql.CodeGraph.Analysis;

internal enum ScopeKind : byte
{
    Module,
    Class,

    /// <summary>Has members like a class, which the code inside also sees by their bare names.</summary>
    Namespace,
    Function,
}

[Flags]
internal enum Traits
{
    None = 0,

    /// <summary>It is in the graph. The calls of any other scope count as those of the symbol around it.</summary>
    Symbol = 1,

    /// <summary>Its first parameter is the object on which it is called.</summary>
    Receiver = 2,

    /// <summary>Its receiver is the class.</summary>
    OnClass = 4,

    /// <summary>Reading it calls it.</summary>
    Getter = 8,

    /// <summary>It has no body of its own, so what runs is another class's.</summary>
    Abstract = 16,

    /// <summary>One of its parameters is used as a key, so texts are worth passing to it.</summary>
    UsesKeys = 32,

    Generator = 64,

    /// <summary>Assigning to it calls it.</summary>
    Setter = 128,

    Constructor = 256,
}

/// <summary>What a scope's name can stand for.</summary>
internal sealed class Variable
{
    public List<Term> Bindings { get; } = [];

    /// <summary>The bindings that can hold when the scope has run, which is what other scopes see.</summary>
    public int[] Final { get; set; } = [];

    /// <summary>What other scopes assign to it: methods to a field, or functions to a global.</summary>
    public List<(Scope Scope, Term Term)>? Elsewhere { get; set; }
}

/// <summary>A module, a class or a function.</summary>
/// <param name="path">Its file.</param>
/// <param name="parent">The scope around it.</param>
/// <param name="kind">Its kind.</param>
/// <param name="key">Tells it from every other scope, and stays the same through edits elsewhere.</param>
internal sealed class Scope(string path, Scope? parent, ScopeKind kind, long key)
{
    private readonly Lock _marking = new();
    private bool _isMarked;

    public string Path => path;

    public Scope? Parent => parent;

    public ScopeKind Kind => kind;

    public long Key => key;

    public Traits Traits { get; set; }

    /// <summary>The symbol whose calls its calls are.</summary>
    public long Symbol { get; set; }

    public Dictionary<string, Variable> Variables { get; } = [];

    /// <summary>The names of the parameters. One that takes no argument by its place ends with a star.</summary>
    public List<string> Parameters { get; } = [];

    /// <summary>What runs in it: calls, stores, and reads that may be calls of getters.</summary>
    public List<Term> Sites { get; } = [];

    /// <summary>A class's bases, or the modules of which a module takes every name.</summary>
    public List<Term> Bases { get; } = [];

    /// <summary>What a function returns.</summary>
    public Term Result { get; set; } = Term.Unknown;

    public bool Is(Traits trait) => (Traits & trait) != 0;

    public override int GetHashCode() => (int)key;

    public Variable Declare(string name) =>
        Variables.TryGetValue(name, out var variable) ? variable : Variables[name] = new Variable();

    /// <summary>The key under which a file needs a name here, whether it is bound or not.</summary>
    public long KeyOf(string name) => Keys.Of(name, key);

    /// <summary>Works out <see cref="Term.Uses"/>, which only a call with arguments needs.</summary>
    public void MarkUses()
    {
        lock (_marking)
        {
            if (!_isMarked)
            {
                _isMarked = true;
                HashSet<Term> seen = [];
                Sites.ForEach(site => Mark(site, seen));
                Mark(Result, seen);
            }
        }
    }

    // A term that is met again in a circle still has all its bits.
    private ulong Mark(Term term, HashSet<Term> seen)
    {
        if (term.IsEmpty || term.Kind is TermKind.Definition or TermKind.Super || !seen.Add(term))
        {
            return term.Uses;
        }

        if (term.Kind == TermKind.Outer)
        {
            return term.Uses = Frame.OuterBit;
        }

        var uses = term.Kind == TermKind.Parameter ? Frame.Bit(term.Number) : 0;
        foreach (var part in term.Parts)
        {
            // The class that a receiver is declared to be is no reason to look at a frame.
            uses |= Mark(part, seen) & (term.Kind == TermKind.Parameter ? Frame.OuterBit : ulong.MaxValue);
        }

        if (term.Kind == TermKind.Name && Variables.TryGetValue(term.Text, out var variable))
        {
            foreach (var binding in term.Reaching ?? variable.Final)
            {
                uses |= Mark(variable.Bindings[binding], seen);
            }
        }
        else if (term.Kind == TermKind.Name && IsCaptured(term.Text))
        {
            uses |= Frame.OuterBit;
        }

        return term.Uses = uses;
    }

    private bool IsCaptured(string name) =>
        parent is not null
            && ((parent.Kind == ScopeKind.Function && parent.Variables.ContainsKey(name)) || parent.IsCaptured(name));
}
