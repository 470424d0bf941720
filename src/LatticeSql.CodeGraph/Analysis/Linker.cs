using LatticeSql.CodeGraph.Indexing;

namespace LatticeSql.CodeGraph.Analysis;

/// <summary>
/// Finds the edges of one file: those of its own calls, and those that come about in the functions to which it passes
/// functions and objects.
/// </summary>
internal sealed class Linker
{
    private const int MostRounds = 3;
    private const int DeepestCall = 4;

    /// <summary>What each site adds to the budget, which keeps the work in proportion to the file.</summary>
    private const int StepsPerSite = 20;

    private const int LeastSteps = 5000;

    private readonly FileLinks _links;
    private readonly Evaluator _evaluator;
    private readonly Dictionary<Frame, HashSet<long>> _followed = [];

    public Linker(TreeLanguage language, FileLinks links) =>
        (_links, _evaluator) = (links, new Evaluator(language, links));

    public void Link(string path)
    {
        var outline = _evaluator.Language.OutlineOf(path, _evaluator)!;
        for (var round = 0; round == 0 || (round < MostRounds && _evaluator.Heap.IsBehind); round++)
        {
            _evaluator.Budget = LeastSteps;
            _evaluator.Heap.IsBehind = false;
            _evaluator.Forget();
            _followed.Clear();
            _links.OuterCalls.Clear();
            outline.Scopes.ForEach(LinkOwn);
        }

        _evaluator.Language.Register(outline.Module, _evaluator, _links);
        foreach (var scope in outline.Scopes.Where(scope => scope is { Kind: ScopeKind.Class, Bases.Count: > 0 }))
        {
            Slots.Fill(new ClassValue(scope, _evaluator.Frames.Bare(scope.Parent!)), _evaluator, _links);
        }
    }

    /// <summary>A class's body runs as part of the code around it.</summary>
    private static long CallerOf(Scope scope) => scope.Kind == ScopeKind.Class ? CallerOf(scope.Parent!) : scope.Symbol;

    private void LinkOwn(Scope scope)
    {
        var visit = new Visit(_evaluator.Frames.Bare(scope), CallerOf(scope), Depth: 0, Reached: []);
        foreach (var site in scope.Sites)
        {
            // No site can use up what is meant for the later ones.
            _evaluator.Budget = Math.Max(0, _evaluator.Budget) + StepsPerSite;
            Run(site, visit);
        }

        foreach (var target in visit.Reached.Where(
            target => !_links.Edges.Contains(new(visit.Caller, target, EdgeKind.Call))))
        {
            _links.Add(visit.Caller, target, EdgeKind.Indirect);
        }
    }

    /// <summary>Runs the sites that depend on what a frame was given.</summary>
    private void Follow(Frame frame, Visit from)
    {
        if (frame.Given == 0)
        {
            return;
        }

        if (!_followed.TryGetValue(frame, out var reached) && from.Depth < DeepestCall && !_evaluator.IsSpent)
        {
            var visit = new Visit(frame, CallerOf(frame.Scope), from.Depth + 1, _followed[frame] = reached = []);
            foreach (var site in frame.Scope.Sites)
            {
                if ((site.Uses & frame.Given) != 0)
                {
                    Run(site, visit);
                }
            }
        }

        if (reached?.Count > 0 && reached != from.Reached)
        {
            from.Reached.UnionWith(reached);
        }
    }

    private void Run(Term site, Visit visit)
    {
        if (site.Kind == TermKind.Member)
        {
            Access(site, Traits.Getter, visit);
        }
        else if (site.Kind == TermKind.Store)
        {
            Store(site.Parts[0], site.Parts[1], visit);
        }
        else
        {
            // To decorate a function is not to call it, whatever the decorator hands it to.
            Call(site, site.Kind == TermKind.Decorate ? visit with { Reached = [] } : visit);
        }
    }

    private void Access(Term member, Traits accessor, Visit visit)
    {
        foreach (var owner in _evaluator.Evaluate(member.Parts[0], visit.Frame))
        {
            foreach (var value in _evaluator.Members.Accessors(owner, member.Text))
            {
                if (value is FunctionValue function && function.Scope.Is(accessor))
                {
                    _links.Add(visit.Caller, function.Scope.Symbol, EdgeKind.Call);
                    Dispatch(owner, member.Text, visit);
                }
            }
        }
    }

    private void Store(Term target, Term value, Visit visit)
    {
        if (target.Kind == TermKind.Member)
        {
            Access(target, Traits.Setter, visit);
        }

        // A method's own fields are known from its class, and a constructor's arguments from the object.
        var isField = target.Kind == TermKind.Member && visit.Frame.Scope.Is(Traits.Receiver)
            && visit.Frame.Scope.Parameters is [var self, ..] && target.Parts[0].Text == self;
        if (value.IsEmpty || (isField && (visit.Frame.Given <= 1 || visit.Frame.Scope.Is(Traits.Constructor))))
        {
            return;
        }

        var key = target.Kind == TermKind.Member ? target.Text : _evaluator.TextOf(target.Parts[1], visit.Frame);
        foreach (var owner in _evaluator.Evaluate(target.Parts[0], visit.Frame))
        {
            if (target.Kind == TermKind.Member || Collections.Is(owner))
            {
                _evaluator.Heap.Store(owner, key ?? Heap.AnyKey, _evaluator.Evaluate(value, visit.Frame));
            }
        }
    }

    private void Call(Term call, Visit visit)
    {
        var (callee, frame) = (call.Parts[0], visit.Frame);
        var owners = callee.Kind == TermKind.Member ? _evaluator.Evaluate(callee.Parts[0], frame) : [];
        foreach (var owner in owners)
        {
            Dispatch(owner, callee.Text, visit);
            if (owner is LazyValue && Collections.Adds(callee.Text) && call.Parts.Length > 1)
            {
                _evaluator.Heap.Store(owner, Heap.AnyKey, _evaluator.Evaluate(call.Parts[^1], frame));
            }
        }

        var (callees, isLinked) = (_evaluator.Evaluate(callee, frame), false);
        foreach (var value in callees)
        {
            isLinked |= Enter(value, call, visit);
        }

        if (isLinked || call.Kind == TermKind.Implicit)
        {
            return;
        }

        var isOwn = visit.Depth == 0;
        if (!(isOwn && _evaluator.Language.Register(call, frame, _evaluator, _links)) && call.Kind != TermKind.Decorate)
        {
            HandOver(
                call, callees is [ExternalValue { Name: var name }] && _evaluator.Language.CallsArguments(name), visit);
        }

        if (isOwn && !Array.Exists(owners, Collections.Is))
        {
            OuterCalls.Note(call, frame, visit.Caller, _evaluator, _links);
        }
    }

    /// <summary>Links a call to what one value runs, and says whether that is anything of the project's.</summary>
    private bool Enter(Value callee, Term call, Visit visit)
    {
        if (!callee.IsOwn || (callee is ClassValue named && named.Scope.Is(Traits.Abstract)))
        {
            return false;
        }

        // A method of an object is a matter of fact. A function that was passed in is only this caller's.
        var isGiven = visit.Depth > 0 && call.Parts[0].Kind != TermKind.Member
            && (call.Parts[0].Uses & visit.Frame.Given & ~(visit.Frame.Scope.Is(Traits.Receiver) ? 1UL : 0)) != 0;
        var isLinked = false;
        foreach (var function in _evaluator.Calls.FunctionsOf(callee))
        {
            isLinked = true;
            Connect(function.Scope, isGiven ? EdgeKind.Given : EdgeKind.Call, visit);
            Follow(_evaluator.Calls.FrameOf(function, call, visit.Frame), visit);
        }

        if (callee is ClassValue type)
        {
            Construct(type, call, hasConstructor: isLinked, visit);
        }

        return isLinked || callee is ClassValue;
    }

    private void Connect(Scope target, EdgeKind kind, Visit visit)
    {
        if (target.Is(Traits.Symbol))
        {
            _links.Add(visit.Caller, target.Symbol, kind);
            if (kind == EdgeKind.Given)
            {
                visit.Reached.Add(target.Symbol);
            }
        }
    }

    private void Construct(ClassValue type, Term call, bool hasConstructor, Visit visit)
    {
        if (!hasConstructor && visit.Depth == 0)
        {
            Connect(type.Scope, EdgeKind.New, visit);
        }

        var lineage = _evaluator.Members.Lineage.Of(type);
        foreach (var (name, kind) in new[] { ("__new__", EdgeKind.Call), ("__post_init__", EdgeKind.Indirect) })
        {
            foreach (var hook in _evaluator.Members.Declared(lineage, name).OfType<FunctionValue>())
            {
                Connect(hook.Scope, kind, visit);
            }
        }

        // Whoever calls its methods, they use what it was made with.
        if (visit.Depth == 0 && _evaluator.Calls.Construct(type, call, visit.Frame) is { Made: not null } instance)
        {
            var apart = visit with { Depth = DeepestCall - 1, Reached = [] };
            foreach (var method in Slots.NamesIn(lineage).SelectMany(
                name => _evaluator.Members.Declared(lineage, name)))
            {
                if (method is FunctionValue function && function.Scope.Is(Traits.Receiver) && !function.Scope.Is(
                    Traits.OnClass))
                {
                    Follow(_evaluator.Calls.FrameOf(function with { Receiver = instance }), apart);
                }
            }
        }
    }

    private void Dispatch(Value owner, string name, Visit visit)
    {
        if (visit.Depth == 0 && owner is InstanceValue { IsDeclared: true } instance)
        {
            _links.Add(visit.Caller, instance.Class.Scope.KeyOf(name), EdgeKind.Virtual);
        }
    }

    /// <summary>A function that is passed to code outside the project is taken to be called there.</summary>
    private void HandOver(Term call, bool isCalled, Visit visit)
    {
        for (var i = 1; i < call.Parts.Length; i++)
        {
            foreach (var value in call.Parts[i].Kind == TermKind.Text ? [] : _evaluator.Evaluate(
                call.Parts[i], visit.Frame))
            {
                if (value is FunctionValue function)
                {
                    if (isCalled && visit.Depth == 0)
                    {
                        Connect(function.Scope, EdgeKind.Call, visit);
                    }
                    else if (function.Scope.Is(Traits.Symbol) && (visit.Depth == 0 || !IsBare(
                        function, call.Parts[i], visit)))
                    {
                        visit.Reached.Add(function.Scope.Symbol);
                    }

                    Follow(_evaluator.Calls.FrameOf(function), visit);
                }
            }
        }
    }

    /// <summary>Whether an argument is this function whatever the frame was given.</summary>
    private bool IsBare(FunctionValue function, Term argument, Visit visit) =>
        _evaluator.Evaluate(argument, visit.Frame.Bare).Any(value => (value as FunctionValue)?.Scope == function.Scope);

    /// <param name="Frame">What is run.</param>
    /// <param name="Caller">Its symbol.</param>
    /// <param name="Depth">How many calls away from the file's own code it is.</param>
    /// <param name="Reached">The functions that are called because of what was passed, here or further on.</param>
    private sealed record Visit(Frame Frame, long Caller, int Depth, HashSet<long> Reached);
}
