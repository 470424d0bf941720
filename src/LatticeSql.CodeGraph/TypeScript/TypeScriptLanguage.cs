using System.Collections.Frozen;
using LatticeSql.CodeGraph.Analysis;
using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Parsing;
using LatticeSql.CodeGraph.Project;

namespace LatticeSql.CodeGraph.TypeScript;

/// <summary>TypeScript, and JavaScript as the part of it that has no types.</summary>
internal sealed class TypeScriptLanguage : TreeLanguage
{
    /// <summary>Starts the names under which a module binds its exports.</summary>
    public const string Export = "export ";

    /// <summary>What <c>module.exports</c> and <c>export =</c> are bound as.</summary>
    public const string WholeExport = Export + "=";

    private static readonly FrozenSet<string> Builtins = """
        AbortController Array ArrayBuffer BigInt Boolean Buffer DataView Date Error Function Headers Intl JSON Map
        Math Number Object Promise Proxy RangeError Reflect RegExp Request Response Set String Symbol SyntaxError
        TextDecoder TextEncoder TypeError URL URLSearchParams Uint8Array WeakMap WeakSet atob btoa clearInterval
        clearTimeout console crypto decodeURI decodeURIComponent document encodeURI encodeURIComponent fetch
        globalThis isFinite isNaN localStorage navigator parseFloat parseInt performance process queueMicrotask
        setImmediate setInterval setTimeout structuredClone window describe it test expect beforeEach afterEach
        beforeAll afterAll jest
        """.Split(' ', '\n').ToFrozenSet();

    private readonly TypeScriptModules _modules;
    private readonly string[] _frameworks;

    public TypeScriptLanguage(Surroundings surroundings, Parsers parsers)
        : base(surroundings, parsers)
    {
        _modules = new TypeScriptModules(this, surroundings);
        _frameworks = surroundings.Settings.ByLanguage[LanguageKind.TypeScript].Frameworks;
    }

    public override string Constructor => "constructor";

    public override bool PassesReceiver => false;

    public override bool ItemsAreMembers => true;

    public override Value[] Import(string module, string from, Evaluator evaluator) => evaluator.Members.Remember(
        from,
        module,
        () => _modules.Find(module, from, evaluator) is { } scope
            ? [new ModuleValue(scope, "", ""), .. evaluator.Read(scope, WholeExport) ?? []]
            : module is ['.', ..] ? [] : [new ExternalValue(module)]);

    public override Value[] MemberOf(ModuleValue module, string name, Evaluator evaluator)
    {
        var (scope, frame) = (module.Scope!, evaluator.Frames.Bare(module.Scope!));
        return evaluator.Read(scope, Export + name) ?? (name == "default"
            ? [module, .. evaluator.Read(scope, WholeExport) ?? []]
            : scope.Bases.SelectMany(star => evaluator.Evaluate(star, frame)).OfType<ModuleValue>()
                .Select(other => evaluator.Members.Find(other, name)).FirstOrDefault(found => found.Length > 0) ?? []);
    }

    public override Value[] Global(Scope module, string name, Evaluator evaluator) =>
        Builtins.Contains(name) ? [new ExternalValue(ExternalValue.Builtin + name)] : [];

    public override Value[]? Result(string function, Term call, Frame frame, Evaluator evaluator) => function switch
    {
        "#Promise.resolve" or "#Promise.all" or "#Object.freeze" or "#Object.assign" or "#Object.values"
            or "#Array.from"
            or "react.useCallback" or "react.memo" or "react.forwardRef" =>
            evaluator.Evaluate(call.Argument(0) ?? Term.Unknown, frame),
        "#Object.entries" =>
            Collections.Many(evaluator.Collections.ElementsOf(call.Argument(0), frame), arePairs: true),
        "#JSON.parse" or "#Object.create" or "#Promise" or "#Proxy" => [],
        _ => null,
    };

    public override bool Register(Term call, Frame frame, Evaluator evaluator, FileLinks links) =>
        new TypeScriptEntries(_frameworks, frame, evaluator, links).Register(call);

    public override void Register(Scope module, Evaluator evaluator, FileLinks links) =>
        new TypeScriptEntries(_frameworks, evaluator.Frames.Bare(module), evaluator, links)
            .RegisterFile(_modules.UsesNext);

    protected override string GrammarOf(string path) =>
        path.EndsWith("ts", StringComparison.OrdinalIgnoreCase) ? "typescript" : "tsx";

    protected override Outline Walk(Node root, SourceFile source, FileFacts facts)
    {
        var builder = new OutlineBuilder(source, facts, source.Path, "::");
        new TypeScriptStatements(builder).RunAll(root);
        return builder.Finish();
    }
}
