using LatticeSql.CodeGraph.Project;

namespace LatticeSql.CodeGraph.Indexing;

internal static class TagKinds
{
    public const string Flow = "flow";
    public const string Boundary = "boundary";
    public const string Emits = "emits";
    public const string Handles = "handles";

    /// <summary>A tag that is wrong. Its value says why.</summary>
    public const string Invalid = "invalid";

    public static string[] All { get; } = [Flow, Boundary, Emits, Handles];
}

internal sealed record Tag(long Symbol, string Kind, string Value, string File, int Line);

/// <summary>Finds the tags in a file's comments, and the functions that they stand above.</summary>
internal sealed class TagReader(SourceFile source, FileFacts facts)
{
    public const string Mark = "@lattice:";

    private static readonly char[] Frame = ['#', '/', '*', '-', ' ', '\t'];

    public List<Tag> Read()
    {
        if (!source.Text.Contains(Mark, StringComparison.Ordinal))
        {
            return [];
        }

        var lines = facts.Comments.SelectMany(LinesOf).OrderBy(line => line.Number).ToList();
        var commentLines = lines.Where(line => line.StandsAlone).Select(line => line.Number).ToHashSet();
        var headers = (
            from found in facts.Definitions
            where found.Kind != SymbolKinds.Module
            from line in Enumerable.Range(found.Lines.First, Math.Max(0, found.Lines.Name - found.Lines.First) + 1)
            select (line, found)).ToLookup(pair => pair.line, pair => pair.found);
        var below = 0;
        List<Tag> tags = [];
        foreach (var (number, text, standsAlone) in lines.Where(
            line => line.Text.StartsWith(Mark, StringComparison.Ordinal)))
        {
            // The tags of one run of comments share its end.
            below = Math.Max(below, number);
            while (commentLines.Contains(below))
            {
                below++;
            }

            var target = standsAlone ? DefinitionAt(headers, number, below) : null;
            tags.AddRange(text.Split(Mark).Skip(1).SelectMany(tag => Parse(tag.TrimEnd(Frame), target, number)));
        }

        return [.. tags.Distinct()];
    }

    private static bool IsName(string value) => value.Split('-', '.')
        .All(word => word != "" && word.All(c => char.IsLetterOrDigit(c) && !char.IsUpper(c)));

    private IEnumerable<(int Number, string Text, bool StandsAlone)> LinesOf(Range comment)
    {
        var (first, standsAlone) = (source.LineAt(comment.Start.Value), source.StartsLine(comment.Start.Value));
        return source.Text[comment].TrimEnd('\n').Split('\n')
            .Select((text, i) => (first + i, text.Trim(Frame), standsAlone));
    }

    /// <summary>What starts right under a comment, or has the comment among its decorators.</summary>
    private static Definition? DefinitionAt(ILookup<int, Definition> headers, int line, int below) =>
        headers[line].Concat(headers[below].Where(found => found.Lines.First == below))
            .MaxBy(found => found.Lines.Last);

    private IEnumerable<Tag> Parse(string text, Definition? target, int line)
    {
        var kind = text.Split(' ', '\t')[0];
        var values =
            text[kind.Length..].Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        var problem =
            !TagKinds.All.Contains(kind) ? $"is no tag. {Spelling.Suggest(kind, TagKinds.All)}"
            : target is null ? "is not directly above a function. Move it there, with no blank line between."
            : !SymbolKinds.IsCallable(target.Kind) ? $"is on the {target.Kind} {target.Title}. Put it on a function."
            : values.Length == 0 ? "has no value. Add a name."
            : null;
        return problem is not null
            ? [Invalid(problem)]
            : values.Select(value => IsName(value)
                ? new Tag(target!.Key, kind, value, source.Path, line)
                : Invalid($"has the name '{Definition.OnOneLine(value)}'. Write it in kebab-case, as in " +
                    "order.created or aws-s3."));

        Tag Invalid(string why) => new(target?.Key ?? 0, TagKinds.Invalid, $"{Mark}{kind} {why}", source.Path, line);
    }
}
