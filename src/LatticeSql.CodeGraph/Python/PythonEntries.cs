using LatticeSql.CodeGraph.Analysis;
using LatticeSql.CodeGraph.Indexing;

namespace LatticeSql.CodeGraph.Python;

/// <summary>The routes of FastAPI, Flask and Django, and the tasks of Celery.</summary>
internal readonly struct PythonEntries(string[] frameworks, Frame frame, Evaluator evaluator, FileLinks links)
{
    public bool Register(Term site)
    {
        var (call, handler) = site.Kind == TermKind.Decorate ? (site.Parts[0], site.Scope) : (site, null);
        var callee = call.Kind == TermKind.Call ? call.Parts[0] : call;
        var known = Values(callee) is [ExternalValue found, ..] ? found : null;
        var name = known?.Name.Split('.')[^1] ?? callee.Text;
        return (name, handler) switch
        {
            ("task" or "shared_task" or "periodic_task", not null) => Task(call, handler, known),
            (_, not null) when call.Kind == TermKind.Call && callee.Kind == TermKind.Member
                && (Routers.IsVerb(name) || name is "route" or "api_route" or "websocket") =>
                Route(call, name, [handler.Symbol], known),
            ("add_api_route", null) => Route(call, name, Handlers(call.Argument(1, "endpoint")), known),
            ("add_url_rule", null) => Route(call, name, Handlers(call.Argument(2, "view_func")), known),
            ("include_router" or "register_blueprint", null) => Include(call, known),
            ("path" or "re_path" or "url", null) when Is(known, "django") => Django(call),
            _ => false,
        };
    }

    private bool Is(ExternalValue? known, string framework) =>
        frameworks.Contains(framework) && known?.Name.StartsWith(framework, StringComparison.Ordinal) == true;

    private Value[] Values(Term? term) => evaluator.Evaluate(term ?? Term.Unknown, frame);

    private List<long> Handlers(Term? term) => [.. Routers.Handlers(term, frame, evaluator)];

    private string? Prefix(Term? call, Frame? where) =>
        call is null ? null : evaluator.TextOf(call.Argument(-1, "prefix") ?? call.Argument(-1, "url_prefix"), where!);

    private bool Task(Term call, Scope handler, ExternalValue? known)
    {
        var isTask = Is(known, "celery") || (known is null && frameworks.Contains("celery"));
        if (isTask)
        {
            var name = call.Kind == TermKind.Call ? evaluator.TextOf(call.Argument(-1, "name"), frame) : null;
            links.Entries.Add(new Entry(handler.Symbol, "TASK", name ?? "", "celery"));
        }

        return isTask;
    }

    private bool Route(Term call, string name, List<long> handlers, ExternalValue? known)
    {
        // An app that is handed in cannot be known, but a path that starts with a slash gives it away.
        var path = evaluator.TextOf(call.Argument(0, "path") ?? call.Argument(-1, "rule"), frame);
        string[] likely = name is "route" or "add_url_rule" ? ["flask", "fastapi"] : ["fastapi", "flask"];
        var framework = known is null
            ? path is ['/', ..] ? likely.FirstOrDefault(frameworks.Contains) : null
            : Is(known, likely[0]) ? likely[0] : Is(known, likely[1]) ? likely[1] : null;
        if (framework is null)
        {
            return false;
        }

        var listed = evaluator.Collections.ElementsOf(call.Argument(-1, "methods"), frame).OfType<PlainValue>()
            .Select(method => method.Text).OfType<string>().Order(StringComparer.Ordinal).DefaultIfEmpty("get");
        var verb = (Routers.IsVerb(name) || name == "websocket" ? name : string.Join('|', listed)).ToUpperInvariant();
        var route = Prefix(known?.Maker, known?.Frame) + (path ?? "…");
        links.Entries.UnionWith(
            handlers.Select(handler => new Entry(handler, verb, route, framework, Routers.KeyOf(known))));
        return true;
    }

    private bool Include(Term call, ExternalValue? known)
    {
        links.Mount(Values(call.Argument(0)), known, Prefix(known?.Maker, known?.Frame) + Prefix(call, frame));
        return true;
    }

    /// <summary>A module of URL patterns is its own router.</summary>
    private bool Django(Term call)
    {
        var (path, view) = (evaluator.TextOf(call.Argument(0, "route"), frame) ?? "…", call.Argument(1, "view"));
        var router = Keys.Of(frame.Scope.Path);
        path = path.TrimStart('^').TrimEnd('$');
        if (view is { Kind: TermKind.Call, Parts: [{ Text: "include" }, var included, ..] })
        {
            var modules = included.Kind == TermKind.Text
                ? evaluator.Language.Import(included.Text, frame.Scope.Path, evaluator)
                : Values(included);
            links.Mounts.UnionWith(
                modules.OfType<ModuleValue>().Select(module => new Mount(module.Scope?.Key ?? 0, router, path)));
        }
        else if (view is { Kind: TermKind.Call, Parts: [{ Kind: TermKind.Member, Text: "as_view" } method, ..] })
        {
            foreach (var type in Values(method.Parts[0]).OfType<ClassValue>())
            {
                var lineage = evaluator.Members.Lineage.Of(type);
                var verbs = Slots.NamesIn(lineage).Where(Routers.IsVerb).ToList();
                links.Entries.UnionWith(
                    verbs.Count == 0 ? [new Entry(type.Scope.Symbol, "ANY", path, "django", router)] : []);
                foreach (var verb in verbs)
                {
                    Add(
                        Routers.Functions(evaluator.Members.Declared(lineage, verb)),
                        verb.ToUpperInvariant(),
                        path,
                        router);
                }
            }
        }
        else
        {
            // As in login_required(view).
            Add(
                Handlers(view) is [] && view?.Kind == TermKind.Call ? Handlers(view.Argument(0)) : Handlers(view),
                "ANY",
                path,
                router);
        }

        return true;
    }

    private void Add(IEnumerable<long> handlers, string verb, string path, long router) =>
        links.Entries.UnionWith(handlers.Select(handler => new Entry(handler, verb, path, "django", router)));
}
