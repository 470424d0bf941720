using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Parsing;
using LatticeSql.CodeGraph.Project;

namespace LatticeSql.CodeGraph.Analysis;

/// <summary>What makes a scope a symbol.</summary>
/// <param name="Kind">One of <see cref="SymbolKinds"/>.</param>
/// <param name="Whole">With its decorators.</param>
/// <param name="Name">Its name, or where one would be.</param>
/// <param name="Signature">As it is written.</param>
internal sealed record Heading(string Kind, Range Whole, Node Name, string Signature);

/// <summary>Collects a file's outline and definitions while an extractor walks its tree.</summary>
internal sealed class OutlineBuilder
{
    /// <summary>What nests deeper is left out, so that no walk runs out of stack.</summary>
    private const int Deepest = 1000;

    public const int LongestLiteral = 200;

    private readonly FileFacts _facts;
    private readonly string _idPrefix;
    private readonly Stack<Open> _open = new();
    private readonly List<(Scope From, string Name, Term Value, bool IsGlobal)> _outerStores = [];
    private readonly HashSet<long> _scopeKeys = [];
    private int _depth;
    private bool _isCut;

    /// <param name="source">The file.</param>
    /// <param name="facts">Gets the definitions.</param>
    /// <param name="moduleId">The id of the file's own code.</param>
    /// <param name="separator">What stands between that and a title in an id.</param>
    public OutlineBuilder(SourceFile source, FileFacts facts, string moduleId, string separator)
    {
        (Source, _facts, _idPrefix) = (source, facts, moduleId + separator);
        var module = new Scope(source.Path, null, ScopeKind.Module, Keys.Of(source.Path))
        {
            Traits = Traits.Symbol,
            Symbol = Keys.Symbol(source.Path, ""),
        };
        Outline = new Outline([module]);
        _open.Push(new Open(module, title: ""));
        var lines = new Lines(1, 1, source.LineAt(Math.Max(0, source.Text.Length - 1)));
        facts.Definitions.Add(
            new Definition(module.Symbol, moduleId, moduleId, moduleId, SymbolKinds.Module, lines, ""));
    }

    public SourceFile Source { get; }

    public Outline Outline { get; }

    public Scope Scope => _open.Peek().Scope;

    public Timeline Timeline => _open.Peek().Timeline;

    /// <summary>The names that mean another variable for a while, as in a block or a comprehension.</summary>
    public Shadows Shadows { get; } = new();

    public static Term Literal(string text) => text.Length <= LongestLiteral ? Term.Literal(text) : Term.Plain;

    /// <summary>Whether the walk may go one level down. If so, <see cref="Ascend"/> must follow.</summary>
    public bool Descend(Node node)
    {
        if (_depth == Deepest && !_isCut)
        {
            _isCut = true;
            _facts.Warnings.Add($"{Source.Path}:{Source.LineAt(node.Start)}: What is nested this deeply is left out.");
        }

        return _depth < Deepest && ++_depth > 0;
    }

    public Term Ascend(Term result)
    {
        _depth--;
        return result;
    }

    /// <summary>A name for the next thing in this scope that has none, such as <c>&lt;lambda1&gt;</c>.</summary>
    public string Number(string word) => $"<{word}{++_open.Peek().Unnamed}>";

    /// <summary>Opens a scope. With no heading it is no symbol, and adds nothing to the titles inside it.</summary>
    public Scope Enter(ScopeKind kind, string name, Heading? heading, Traits traits = Traits.None)
    {
        var (around, key) = (_open.Peek(), Scope.KeyOf($"scope {name}"));
        while (!_scopeKeys.Add(key))
        {
            key = Keys.Mix(key, _scopeKeys.Count > 1000 ? _scopeKeys.Count : 1);
        }

        var title = heading is null && kind == ScopeKind.Function ? around.Title
            : around.Title == "" ? name
            : $"{around.Title}.{name}";
        var scope = new Scope(Source.Path, around.Scope, kind, key)
        {
            Traits = heading is null ? traits : traits | Traits.Symbol,
            Symbol = heading is null ? around.Scope.Symbol : Keys.Symbol(Source.Path, title),
        };
        if (heading is not null)
        {
            var (start, end) = (heading.Whole.Start.Value, heading.Whole.End.Value);
            var lines = new Lines(
                Source.LineAt(start), Source.LineAt(heading.Name.Start), Source.LineAt(Math.Max(start, end - 1)));
            var (own, signature) =
                (name.StartsWith('<') ? name : name.Split('.')[^1], Definition.OnOneLine(heading.Signature));
            _facts.Definitions.Add(
                new Definition(scope.Symbol, _idPrefix + title, own, title, heading.Kind, lines, signature));
        }

        Outline.Scopes.Add(scope);
        _open.Push(new Open(scope, title));
        Shadows.Enter();
        return scope;
    }

    /// <summary>The key that a symbol of some name has directly in this scope.</summary>
    public long SymbolIn(string name) => Keys.Symbol(Source.Path, $"{_open.Peek().Title}.{name}");

    /// <summary>Closes the scope. A function gives what it is declared to, or else what it is seen to.</summary>
    public Term Leave(Term? declared = null)
    {
        var open = _open.Pop();
        Shadows.Leave();
        var seen = open.Scope.Is(Traits.Generator)
            ? Term.Of(TermKind.Many, Term.Either([.. open.Yields]))
            : Term.Either([.. open.Returns]);
        open.Scope.Result = Term.FirstKnown(declared ?? Term.Unknown, seen);
        open.Timeline.Finish();
        return Term.Defined(open.Scope);
    }

    public void Return(Term value) => _open.Peek().Returns.Add(value);

    public void Yield(Term value)
    {
        Scope.Traits |= Traits.Generator;
        _open.Peek().Yields.Add(value);
    }

    /// <summary>Adds a parameter, and returns its value.</summary>
    public Term AddParameter(string name, Term usual, bool isPositional = true)
    {
        Scope.Parameters.Add(isPositional ? name : name + "*");
        return new Term(TermKind.Parameter, "", [usual]) { Number = Scope.Parameters.Count - 1 };
    }

    public Term Read(string name)
    {
        var term = new Term(TermKind.Name, Shadows.Resolve(name), []);
        Timeline.Read(term);
        return term;
    }

    public void Bind(string name, Term value)
    {
        for (var call = value; call is { Kind: TermKind.Call, Text: "" };)
        {
            call.Text = name;
            call = call.Parts[0] is { Kind: TermKind.Member } method ? method.Parts[0] : null;
        }

        Timeline.Bind(Shadows.Resolve(name), value);
    }

    /// <summary>Assigns to a variable of a scope around this one, which may not be declared yet.</summary>
    public void BindOuter(string name, Term value, bool isGlobal = false) =>
        _outerStores.Add((Scope, Shadows.Resolve(name), value, isGlobal));

    public void BindField(Scope type, string name, Term value) =>
        (type.Declare(name).Elsewhere ??= []).Add((Scope, value));

    public Term Call(Node node, Term[] parts, TermKind kind = TermKind.Call, Scope? decorated = null) =>
        Run(new Term(kind, "", parts) { Number = Source.LineAt(node.Start), Scope = decorated });

    /// <summary>A call that the language makes of a special method.</summary>
    public Term CallSpecial(Term receiver, string method) =>
        receiver.IsEmpty || receiver.Kind is TermKind.Collection or TermKind.Text
            ? Term.Unknown
            : Run(Term.Of(TermKind.Implicit, receiver.Member(method)));

    public Term ReadMember(Term owner, string name) => owner.IsEmpty ? Term.Unknown : Run(owner.Member(name));

    public Term ReadItem(Term owner, Term key)
    {
        if (key.Kind == TermKind.Name && Scope.Parameters.Contains(key.Text))
        {
            Scope.Traits |= Traits.UsesKeys;
        }

        return owner.Item(key);
    }

    public void Store(Term target, Term value)
    {
        if (!target.IsEmpty && !target.Parts[0].IsEmpty)
        {
            Run(Term.Of(TermKind.Store, target, value));
        }
    }

    /// <summary>Lets later reads of a variable see a new item in place of the old one under its key.</summary>
    public void Replace(string name, Term old, params Term[] items)
    {
        if (Scope.Variables.ContainsKey(Shadows.Resolve(name)))
        {
            Bind(name, Term.Of(TermKind.Collection, [Term.Of(TermKind.Spread, old), .. items]));
        }
    }

    public Outline Finish()
    {
        Timeline.Finish();
        foreach (var (from, name, value, isGlobal) in _outerStores)
        {
            var owner = from.Parent ?? from;
            while (owner.Parent is not null
                && (isGlobal || owner.Kind == ScopeKind.Class || !owner.Variables.ContainsKey(name)))
            {
                owner = owner.Parent;
            }

            (owner.Declare(name).Elsewhere ??= []).Add((from, value));
        }

        return Outline;
    }

    private Term Run(Term site)
    {
        Scope.Sites.Add(site);
        return site;
    }

    private sealed class Open(Scope scope, string title)
    {
        public Scope Scope => scope;

        public string Title => title;

        public Timeline Timeline { get; } = new(scope);

        public List<Term> Returns { get; } = [];

        public List<Term> Yields { get; } = [];

        public int Unnamed { get; set; }
    }
}
