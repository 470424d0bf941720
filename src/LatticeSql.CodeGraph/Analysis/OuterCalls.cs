using System.Collections.Frozen;
using LatticeSql.CodeGraph.Indexing;

namespace LatticeSql.CodeGraph.Analysis;

/// <summary>Lists a call that leads to nothing in the project: as one into a package, or as unresolved.</summary>
internal static class OuterCalls
{
    /// <summary>Methods of the languages' own types, which are no ground for a guess.</summary>
    private static readonly FrozenSet<string> CommonMethods = """
        add append apply bind call catch clear close concat copy count decode delete emit encode endswith endsWith
        entries error every extend filter finally find flush forEach format get has includes index indexOf info
        insert items join json keys load loads log lower map match next on open parse pop push put read reduce
        remove replace reverse search send set shift slice some sort split start startswith startsWith strip test
        then toString trim update upper values write dump dumps
        """.Split(' ', '\n').ToFrozenSet();

    public static void Note(Term call, Frame frame, long caller, Evaluator evaluator, FileLinks links)
    {
        var (callee, callees) = (call.Parts[0], evaluator.Evaluate(call.Parts[0], frame));
        if (callees.Length == 0 || callees[0] is LazyValue)
        {
            var mayGuess =
                callee.Kind == TermKind.Member && !CommonMethods.Contains(callee.Text) && callee.Text is [not '_', ..]
                && !Evaluator.HasOwn(evaluator.Evaluate(callee.Parts[0], frame));
            links.OuterCalls.TryAdd(new OuterCall(caller, callee.Spell(), null, mayGuess), call.Number);
        }
        else if (callees[0] is ExternalValue { Name: not ['#', ..] and var package } && call.Kind != TermKind.Decorate)
        {
            links.OuterCalls.TryAdd(
                new OuterCall(caller, callee.Spell(), package, MayGuess: false), call.Number);
        }
    }
}
