using System.Collections.Frozen;
using LatticeSql.CodeGraph.Analysis;
using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Parsing;
using LatticeSql.CodeGraph.Project;

namespace LatticeSql.CodeGraph.Python;

internal sealed class PythonLanguage : TreeLanguage
{
    private static readonly FrozenSet<string> Builtins = """
        abs aiter all anext any ascii bin bool breakpoint bytearray bytes callable chr classmethod compile complex
        delattr dict dir divmod enumerate eval exec exit filter float format frozenset getattr globals hasattr hash
        help hex id input int isinstance issubclass iter len list locals map max memoryview min next object oct open
        ord pow print property range repr reversed round set setattr slice sorted staticmethod str sum super tuple
        type vars zip __import__ Exception BaseException StopIteration StopAsyncIteration SystemExit
        KeyboardInterrupt
        """.Split(' ', '\n').ToFrozenSet();

    private readonly PythonModules _modules;
    private readonly string[] _frameworks;

    public PythonLanguage(Surroundings surroundings, Parsers parsers)
        : base(surroundings, parsers)
    {
        _modules = new PythonModules(this, surroundings);
        _frameworks = surroundings.Settings.ByLanguage[LanguageKind.Python].Frameworks;
    }

    public override string Constructor => "__init__";

    public override bool PassesReceiver => true;

    public override bool ItemsAreMembers => false;

    public override Value[] Import(string module, string from, Evaluator evaluator) =>
        evaluator.Members.Remember(from, module, () => _modules.Import(module, from, evaluator));

    public override Value[] MemberOf(ModuleValue module, string name, Evaluator evaluator) =>
        _modules.MemberOf(module, name, evaluator);

    public override Value[] Global(Scope module, string name, Evaluator evaluator) =>
        PythonModules.Starred(module, name, evaluator) is [_, ..] starred ? starred
        : Builtins.Contains(name) || name.EndsWith("Error", StringComparison.Ordinal)
        || name.EndsWith("Warning", StringComparison.Ordinal)
            ? [new ExternalValue(ExternalValue.Builtin + name)]
        : [];

    public override bool CallsArguments(string function) =>
        function is "#map" or "#filter" or "#sorted" or "#min" or "#max" or "functools.reduce";

    public override Value[]? Result(string function, Term call, Frame frame, Evaluator evaluator)
    {
        var (first, second, collections) = (call.Argument(0), call.Argument(1), evaluator.Collections);
        return function switch
        {
            "#list" or "#tuple" or "#set" or "#frozenset" or "#sorted" or "#reversed" or "#iter" =>
                Collections.Many(collections.ElementsOf(first, frame)),
            "#filter" => Collections.Many(collections.ElementsOf(second, frame)),
            "#map" => Collections.Many(collections.ResultsOf(first, frame)),
            "#enumerate" => Collections.Many(collections.ElementsOf(first, frame), arePairs: true),
            "#next" or "#min" or "#max" => collections.ElementsOf(first, frame),
            "#getattr" => evaluator.TextOf(second, frame) is { } name
                ? [.. Values(first).SelectMany(owner => evaluator.Members.Read(owner, name))]
                : [],
            "#type" => [.. Values(first).OfType<InstanceValue>().Select(instance => instance.Class)],
            "#staticmethod" or "#classmethod" or "functools.partial" or "functools.update_wrapper" or "copy.copy"
                or "copy.deepcopy" or "dataclasses.replace" => Values(first),
            "typing.cast" => Values(second),
            "#eval" or "#__import__" or "#super" => [],
            _ => null,
        };

        Value[] Values(Term? argument) => evaluator.Evaluate(argument ?? Term.Unknown, frame);
    }

    public override bool Register(Term call, Frame frame, Evaluator evaluator, FileLinks links) =>
        new PythonEntries(_frameworks, frame, evaluator, links).Register(call);

    protected override string ForParser(string text) => CommentRuns.Join(text);

    protected override string GrammarOf(string path) => "python";

    protected override Outline Walk(Node root, SourceFile source, FileFacts facts)
    {
        var builder = new OutlineBuilder(source, facts, _modules.NameOf(source.Path), ".");
        new PythonStatements(builder).Run(root);
        return builder.Finish();
    }
}
