using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Project;
using LatticeSql.CodeGraph.Storage;

namespace LatticeSql.CodeGraph.Queries;

/// <summary>Compares the tags with the code, and with each other.</summary>
internal sealed class Linter(GraphReader graph)
{
    private const int ShortestCompared = 4;
    private const int LongName = 9;

    private readonly PathPatterns _ignored = new(graph.Settings.LintIgnore);
    private readonly Dictionary<string, bool> _isLinted = [];

    public async Task<LintReport> RunAsync()
    {
        var rows = await graph.QueryAsync("SELECT source, line, text, package FROM outer_calls ORDER BY line, text");
        var symbols = await graph.SymbolsAsync(
            rows.Select(row => (long)row["source"]!).Concat(graph.Tags.Select(tag => tag.Symbol)));
        List<Outer> calls = [.. rows.Select(row => new Outer(
            symbols[(long)row["source"]!], (int)(long)row["line"]!, row.Text("text"), (string?)row["package"]))];
        var entries = await new Landscape(graph).EntriesAsync();
        var findings =
            Invalid().Concat(MissingFlows(entries)).Concat(MissingBoundaries(calls)).Concat(Typos(symbols, entries))
            .Concat(Orphans()).Concat(Stale(calls.ToLookup(call => call.Caller.Key), symbols));
        var unresolved = calls.Where(call => call.Package is null)
            .Select(call => new LintFinding(
                "unresolved", call.Caller.File, call.Line, $"{call.Text} in {call.Caller.Title}"));
        return new LintReport(Sorted(findings), Sorted(unresolved), graph.Settings.IsStrict);
    }

    private static LintFinding At(Tag tag, string kind, string message) => new(kind, tag.File, tag.Line, message);

    private static string Plain(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private static bool IsIn(string? name, string package) =>
        name?.StartsWith(package, StringComparison.OrdinalIgnoreCase) == true
        && (name.Length == package.Length || name[package.Length] is '.' or '/' or '(');

    private static bool AreAlike(string one, string other) =>
        Math.Min(one.Length, other.Length) >= ShortestCompared
        && !one.Where(c => !char.IsDigit(c)).SequenceEqual(other.Where(c => !char.IsDigit(c)))
        && Spelling.Distance(one, other) <= (one.Length >= LongName && one.Length != other.Length ? 2 : 1);

    private List<LintFinding> Sorted(IEnumerable<LintFinding> findings) =>
        [.. findings.Where(IsLinted).OrderBy(found => found.File, StringComparer.Ordinal).ThenBy(found => found.Line)];

    private bool IsLinted(LintFinding finding) => _isLinted.TryGetValue(finding.File, out var isLinted)
        ? isLinted
        : _isLinted[finding.File] = !_ignored.Covers(finding.File) && !graph.IsTest(finding.File);

    private IEnumerable<LintFinding> Invalid() =>
        graph.Tags.Where(tag => tag.Kind == TagKinds.Invalid).Select(tag => At(tag, "invalid", tag.Value));

    private static IEnumerable<LintFinding> MissingFlows(List<EntryPoint> entries) =>
        from entry in entries.DistinctBy(entry => entry.Symbol.Key)
        where entry.Flow is null && entry.Symbol.Handles is [] && SymbolKinds.IsCallable(entry.Symbol.Kind)
        select new LintFinding(
            "missing",
            entry.Symbol.File,
            entry.Symbol.Line,
            $"{entry.Symbol.Title} handles {entry.Route}. Add @lattice:flow above it.");

    private IEnumerable<LintFinding> MissingBoundaries(List<Outer> calls) =>
        from call in calls
        where SymbolKinds.IsCallable(call.Caller.Kind) && call.Package is not null && call.Caller.Boundaries is []
        let package = Array.Find(graph.Settings.BoundaryPackages, listed => IsIn(call.Package, listed))
        where package is not null
        group package by call.Caller into found
        select new LintFinding(
            "missing",
            found.Key.File,
            found.Key.Line,
            $"{found.Key.Title} calls {found.First()}. Add @lattice:boundary above it.");

    /// <summary>
    /// Of two names that are nearly one, the right one is used more, or is in the code, or comes first.
    /// </summary>
    private IEnumerable<LintFinding> Typos(Dictionary<long, CodeSymbol> symbols, List<EntryPoint> entries)
    {
        var code = Plain(
            string.Concat(symbols.Values.Select(symbol => symbol.Id).Concat(entries.Select(entry => entry.Route))));
        foreach (var family in graph.Tags.Where(tag => tag.Kind != TagKinds.Invalid).GroupBy(
            tag => tag.Kind == TagKinds.Handles ? TagKinds.Emits : tag.Kind))
        {
            var names = family.GroupBy(tag => tag.Value).OrderByDescending(uses => uses.Count())
                .ThenByDescending(uses => code.Contains(Plain(uses.Key), StringComparison.Ordinal)).ToList();
            foreach (var (place, uses) in names.Index().Where(
                name => name.Item.DistinctBy(tag => tag.Kind).Count() == 1))
            {
                if (names.Take(place).FirstOrDefault(other => AreAlike(uses.Key, other.Key)) is { } right)
                {
                    yield return At(uses.First(), "typo", $"'{uses.Key}' is nearly '{right.Key}'. Did you mean that?");
                }
            }
        }
    }

    private IEnumerable<LintFinding> Orphans() =>
        from tag in graph.Tags
        where tag.Kind is TagKinds.Emits or TagKinds.Handles
        let other = tag.Kind == TagKinds.Emits ? TagKinds.Handles : TagKinds.Emits
        where !graph.Tags.Exists(partner => partner.Kind == other && partner.Value == tag.Value)
        select At(
            tag,
            "orphan",
            $"Nothing {other} {tag.Value}. Tag the function that does with @lattice:{other}, or remove this.");

    /// <summary>Only a tag that names a listed package says what its function should call.</summary>
    private IEnumerable<LintFinding> Stale(ILookup<long, Outer> calls, Dictionary<long, CodeSymbol> symbols) =>
        from tag in graph.Tags
        where tag.Kind == TagKinds.Boundary
        let name = Plain(tag.Value)
        where Array.Exists(graph.Settings.BoundaryPackages, listed => Plain(listed) == name)
        where !calls[tag.Symbol].Any(call => MayReach(call, name))
        select At(
            tag,
            "stale",
            $"{symbols[tag.Symbol].Title} no longer calls {tag.Value}. Move the tag to what does, or remove it.");

    /// <summary>A chain such as <c>client.charges.create</c> on an unknown object may be the package's.</summary>
    private static bool MayReach(Outer call, string package) =>
        Plain(call.Package ?? call.Text).Contains(package, StringComparison.Ordinal)
        || (call.Package is null && call.Text.Count(c => c == '.') > 1);

    private sealed record Outer(CodeSymbol Caller, int Line, string Text, string? Package);
}
