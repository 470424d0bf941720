using LatticeSql.CodeGraph.Analysis;
using LatticeSql.CodeGraph.Indexing;

namespace LatticeSql.CodeGraph.TypeScript;

/// <summary>The routes of Express, NestJS and Next.js.</summary>
internal readonly struct TypeScriptEntries(string[] frameworks, Frame frame, Evaluator evaluator, FileLinks links)
{
    private static readonly string[] Verbs = ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS"];

    /// <summary>
    /// The call of <c>route</c> at the start of a chain such as <c>router.route("/a").get(…).post(…)</c>.
    /// </summary>
    public static Term? RouteBefore(Term owner) =>
        owner is not { Kind: TermKind.Call, Parts: [{ Kind: TermKind.Member } method, ..] }
        ? null
        : method.Text == "route" ? owner : RouteBefore(method.Parts[0]);

    public bool Register(Term site) => site.Kind == TermKind.Decorate
        ? frameworks.Contains("nestjs") && Nest(site)
        : frameworks.Contains("express") && site.Parts[0].Kind == TermKind.Member && Express(site);

    /// <param name="usesNext">Whether the project depends on it. Other apps have a folder of pages too.</param>
    public void RegisterFile(bool usesNext)
    {
        var names = Path.ChangeExtension(frame.Scope.Path, null).Split('/');
        var (app, pages) = (Array.IndexOf(names, "app"), Array.IndexOf(names, "pages"));
        if (!frameworks.Contains("nextjs"))
        {
            return;
        }

        if (app >= 0 && (names[^1] == "route" || (names[^1] == "page" && usesNext)))
        {
            var path = string.Join('/', names[(app + 1)..^1].Where(name => name is not ['(' or '@', ..]));
            foreach (var verb in names[^1] == "route" ? Verbs : ["default"])
            {
                AddExport(verb, verb == "default" ? "GET" : verb, path);
            }
        }
        else if (pages >= 0 && names[(pages + 1)..] is [var first, ..] inner && (usesNext || first == "api")
            && first[0] != '_')
        {
            AddExport(
                "default",
                first == "api" ? "ANY" : "GET",
                string.Join('/', inner[^1] == "index" ? inner[..^1] : inner));
        }
    }

    private void AddExport(string name, string verb, string path) => links.Entries.UnionWith(
        Routers.Functions(evaluator.Read(frame.Scope, TypeScriptLanguage.Export + name) ?? [])
            .Select(handler => new Entry(handler, verb, path, "nextjs")));

    private bool Express(Term call)
    {
        var (name, owner) = (call.Parts[0].Text, call.Parts[0].Parts[0]);
        if (!Routers.IsVerb(name) && name is not ("all" or "use"))
        {
            return false;
        }

        var route = RouteBefore(owner);
        owner = route?.Parts[0].Parts[0] ?? owner;
        var (routers, path) = (evaluator.Evaluate(owner, frame), evaluator.TextOf((route ?? call).Argument(0), frame));

        // An app that is handed in cannot be known, but its name gives it away.
        var router = Array.Find(
            routers,
            value => value is ExternalValue { Name: var made } && made.StartsWith("express", StringComparison.Ordinal));
        if (router is null && (routers.Length > 0 || !IsNamedAsRouter(owner.Text)))
        {
            return false;
        }

        if (name == "use")
        {
            links.Mount(evaluator.Evaluate(call.Parts[^1], frame), router, path);
            return false;
        }

        // As in asyncHandler(handler), where the wrapper is not what the route does.
        var last = call.Parts[^1] is { Kind: TermKind.Call, Parts: [_, var inner] }
            && Routers.Handlers(inner, frame, evaluator).Any()
            ? inner
            : call.Parts[^1];
        var handlers = Routers.Handlers(last, frame, evaluator).ToList();
        var verb = name == "all" ? "ANY" : name.ToUpperInvariant();
        links.Entries.UnionWith(
            handlers.Select(handler => new Entry(handler, verb, path ?? "…", "express", Routers.KeyOf(router))));
        foreach (var middleware in call.Parts[1..Math.Max(1, call.Parts.Length - 1)])
        {
            foreach (var (handler, before) in Routers.Handlers(middleware, frame, evaluator).SelectMany(
                first => handlers.Select(then => (then, first))))
            {
                links.Add(handler, before, EdgeKind.Indirect);
            }
        }

        return handlers.Count > 0;
    }

    private static bool IsNamedAsRouter(string name) =>
        name.Split('\'')[0] is "app" or "server" || name.Contains("outer", StringComparison.Ordinal);

    private bool Nest(Term site)
    {
        if (NestName(site, frame)?.ToUpperInvariant() is not { } verb || !(Verbs.Contains(verb) || verb == "ALL"))
        {
            return false;
        }

        var (type, prefix) = (site.Scope!.Parent!, "");
        foreach (var above in type.Parent?.Sites ?? [])
        {
            if (above.Kind == TermKind.Decorate && above.Scope == type && NestName(above, frame.Outer!) == "Controller")
            {
                prefix = PathOf(above, frame.Outer!);
            }
        }

        links.Entries.Add(new Entry(
            site.Scope.Symbol, verb == "ALL" ? "ANY" : verb, $"{prefix}/{PathOf(site, frame)}".TrimEnd('/'), "nestjs"));
        return true;
    }

    private string? NestName(Term site, Frame where) =>
        site.Parts[0] is { Kind: TermKind.Call, Parts: [var callee, ..] }
        ? evaluator.Evaluate(callee, where) switch
        {
            [] => callee.Text,
            [ExternalValue { Name: ['@', 'n', 'e', 's', 't', ..] and var name }] => name.Split('.')[^1],
            _ => null,
        }
        : null;

    private string PathOf(Term site, Frame where) => site.Parts[0].Argument(0) is { } first
        ? evaluator.TextOf(first, where) ?? evaluator.TextOf(first.Member("path"), where) ?? "…"
        : "";
}
