using Fluid;
using Fluid.Ast;
using Fluid.Values;

namespace LatticeSql.Rendering.Formats;

/// <summary>
/// Bounds what one step of a template can cost. Fluid counts statements, but a single one can make a list of a billion
/// numbers, and forty can double a text until memory runs out.
/// </summary>
internal sealed class LiquidLimits(int steps) : AstRewriter
{
    private const int CharactersPerStep = 32;
    private const string Written = "written";

    private long MostCharacters => (long)steps * CharactersPerStep;

    public LatticeException Exceeded(Exception? cause = null) => new(
        $"The template needs more than {steps} steps, or more text than they allow. Simplify it, or raise " +
        "limits.liquidSteps.",
        cause);

    /// <summary>Wraps every filter, so that none hands on a value that is too large.</summary>
    public void Guard(FilterCollection filters)
    {
        foreach (var (name, filter) in filters.ToList())
        {
            filters.AddFilter(name, async (input, arguments, context) =>
            {
                // These two multiply sizes, so their result could not be made first and measured afterwards.
                Allow(name switch
                {
                    "replace" => Occurrences(input.ToStringValue(), arguments.At(0).ToStringValue())
                        * arguments.At(1).ToStringValue().Length,
                    "join" when input is ArrayValue list =>
                        SizeOf(list) + ((long)list.Values.Count * arguments.At(0).ToStringValue().Length),
                    _ => 0,
                });
                var result = await filter(input, arguments, context);
                Allow(result is ArrayValue items ? (long)items.Values.Count * CharactersPerStep : SizeOf(result));
                return result;
            });
        }
    }

    protected override Expression VisitRangeExpression(RangeExpression rangeExpression) => new RangeExpression(
        rangeExpression.From,
        new Checked(rangeExpression.To, async (end, context) =>
        {
            var start = await rangeExpression.From.EvaluateAsync(context);
            Allow((end.ToNumberValue() - start.ToNumberValue()) * CharactersPerStep);
        }));

    protected override Statement VisitOutputStatement(OutputStatement outputStatement) => new OutputStatement(
        new Checked(Visit(outputStatement.Expression), (value, context) =>
        {
            var written = (context.AmbientValues.TryGetValue(Written, out var sum) ? (long)sum : 0) + SizeOf(value);
            context.AmbientValues[Written] = written;
            Allow(written);
            return default;
        }));

    protected override Statement VisitIncludeStatement(IncludeStatement includeStatement) => throw NoFiles();

    protected override Statement VisitRenderStatement(RenderStatement renderStatement) => throw NoFiles();

    private static LatticeException NoFiles() =>
        new("A Liquid template cannot include or render another file. Put that text in the template itself.");

    private static long Occurrences(string text, string part) =>
        part.Length == 0 ? text.Length : text.AsSpan().Count(part);

    private static long SizeOf(FluidValue value) => value switch
    {
        StringValue text => text.ToStringValue().Length,
        ArrayValue list => list.Values.Sum(SizeOf),
        _ => 0,
    };

    private void Allow(decimal characters)
    {
        if (characters > MostCharacters)
        {
            throw Exceeded();
        }
    }

    private sealed class Checked(Expression inner, Func<FluidValue, TemplateContext, ValueTask> check) : Expression
    {
        public override async ValueTask<FluidValue> EvaluateAsync(TemplateContext context)
        {
            var value = await inner.EvaluateAsync(context);
            await check(value, context);
            return value;
        }
    }
}
