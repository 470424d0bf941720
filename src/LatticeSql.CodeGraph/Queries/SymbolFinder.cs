using System.Text;
using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Storage;

namespace LatticeSql.CodeGraph.Queries;

/// <summary>Finds the one symbol that a user means.</summary>
internal sealed class SymbolFinder(GraphReader graph)
{
    private const int MostCandidates = 20;

    public async Task<CodeSymbol> GetAsync(string text) =>
        await FindAsync(text) ?? throw new LatticeException(
            $"There is no symbol '{Definition.OnOneLine(text)}'. {await SuggestAsync(text, [])}");

    /// <summary>Null if nothing fits.</summary>
    public async Task<CodeSymbol?> FindAsync(string text)
    {
        var found = (await CandidatesAsync(text.Trim())).DistinctBy(symbol => symbol.Key).ToList();
        if (found.Count <= 1)
        {
            return found.FirstOrDefault();
        }

        // An id that two files share does not tell them apart, but a place does.
        var listed = found.Take(MostCandidates).Select(symbol => $"\n  {symbol.Id} ({symbol.Place})");
        var more = found.Count > MostCandidates ? $"\n  … and {found.Count - MostCandidates} more" : "";
        throw new LatticeException(
            $"'{text}' is ambiguous. Give one of these by its id or as file:line:{string.Concat(listed)}{more}");
    }

    public async Task<string> SuggestAsync(string text, IEnumerable<string> others)
    {
        var name = NameIn(text);
        var column =
            (await graph.QueryAsync("SELECT 1 FROM symbols WHERE name = ? LIMIT 1", name)).Count > 0 ? "id" : "name";
        var rows = await graph.QueryAsync(
            column == "id"
                ? "SELECT DISTINCT id FROM symbols WHERE name = ? ORDER BY id"
                : "SELECT DISTINCT name FROM symbols WHERE abs(length(name) - length(?)) <= 8 ORDER BY name",
            name);
        var wanted = column == "id" ? text : name;
        return others.Concat(rows.Select(row => row.Text(column))).OrderBy(known => Spelling.Distance(wanted, known))
            .Take(3).ToList() is [_, ..] nearest
            ? $"The nearest: {string.Join(", ", nearest)}."
            : "Check that its file is indexed.";
    }

    private static string NameIn(string text) =>
        text.EndsWith('>') && text.LastIndexOf('<') is >= 0 and var at && (at == 0 || text[at - 1] is '.' or ':')
        ? text[at..]
        : WithoutParentheses(text).Split('.', ':')[^1].Split('<')[0];

    /// <summary>A C# id without its lists of parameters and of type parameters.</summary>
    private static string WithoutParentheses(string id)
    {
        var (plain, depth) = (new StringBuilder(), 0);
        foreach (var c in id)
        {
            depth += c == '(' || (c == '<' && (depth > 0 || (plain.Length > 0 && char.IsLetterOrDigit(plain[^1]))))
                ? 1
                : 0;
            plain.Append(depth == 0 ? $"{c}" : "");
            depth -= depth > 0 && c is ')' or '>' ? 1 : 0;
        }

        return $"{plain}";
    }

    private static bool EndsWith(string whole, string end) =>
        whole.EndsWith(end, StringComparison.Ordinal)
            && (whole.Length == end.Length || whole[^(end.Length + 1)] is '.' or ':' or '/');

    private async Task<List<CodeSymbol>> CandidatesAsync(string text)
    {
        if (text.Split(':') is [var path, var digits] && int.TryParse(digits, out var line))
        {
            var around = await graph.DefinitionsAsync(
                "file = ? AND ? BETWEEN first_line AND last_line", new object[] { path.Replace('\\', '/'), line });
            var innermost = around.OrderBy(symbol => symbol.Line != line || symbol.Kind == SymbolKinds.Module)
                .ThenBy(symbol => symbol.LastLine - symbol.FirstLine);
            return [.. innermost.Take(1)];
        }

        var named = await graph.DefinitionsAsync("name = ? AND kind <> 'module'", NameIn(text));
        var bare = text.EndsWith("()", StringComparison.Ordinal) ? text[..^2] : text;
        Predicate<CodeSymbol>[] fromClosest =
        [
            symbol => symbol.Id == text,
            symbol => text.Contains('(') && EndsWith(symbol.Id, text),
            symbol => EndsWith(WithoutParentheses(symbol.Id), bare) || EndsWith($"{symbol.File}::{symbol.Title}", bare),
        ];
        return fromClosest.Select(named.FindAll).FirstOrDefault(fitting => fitting.Count > 0)
            ?? await graph.DefinitionsAsync("kind = 'module' AND ? IN (id, file)", text);
    }
}
