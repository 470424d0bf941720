using System.Diagnostics;
using System.Text.Json;
using Microsoft.Extensions.AI;

namespace LatticeSql.Hosting.Tools;

/// <summary>What all tools share: checked arguments, errors for a model, a bounded answer, and telemetry.</summary>
internal sealed class CheckedTool(Lattice db, AIFunction inner) : DelegatingAIFunction(inner)
{
    private const string CutNotice = "\n[Cut here: the answer is too long. Ask for fewer rows or columns.]";

    private readonly Parameters _parameters = new(inner.Name, inner.JsonSchema);

    public override JsonElement JsonSchema => _parameters.Schema;

    protected override async ValueTask<object?> InvokeCoreAsync(
        AIFunctionArguments arguments, CancellationToken cancellationToken)
    {
        using var activity = Telemetry.StartCall(Name);
        var (start, isRefused) = (Stopwatch.GetTimestamp(), true);
        try
        {
            var answer = await base.InvokeCoreAsync(_parameters.Check(arguments), cancellationToken);
            isRefused = false;
            return Bound($"{answer}");
        }
        catch (LatticeException error)
        {
            var retry = error.IsTransient ? " Nothing was changed; make the same call again." : "";
            return new ErrorContent(Bound(error.Message + retry));
        }
        finally
        {
            Telemetry.EndCall(activity, Name, start, isRefused);
        }
    }

    private string Bound(string text) => db.Options.AnswerCharacters is var most && text.Length > most
        ? Markdown.Truncate(text, Math.Max(0, most - CutNotice.Length), CutNotice)
        : text;
}
