namespace LatticeSql.CodeGraph.Analysis;

/// <summary>A file's scopes, each after the one around it.</summary>
internal sealed class Outline(List<Scope> scopes)
{
    public List<Scope> Scopes => scopes;

    public Scope Module => scopes[0];

    /// <summary>
    /// Lists what other files can come to depend on. A function is one fact; a module or a class has one for each name,
    /// so that an edit to one function of a common module concerns few files.
    /// </summary>
    public void Offer(Dictionary<long, long> offers)
    {
        foreach (var scope in scopes)
        {
            var hash = Keys.Mix(HashOf(scope), HashOf(scope.Bases));
            foreach (var (name, variable) in scope.Variables)
            {
                if (scope.Kind == ScopeKind.Function)
                {
                    hash = Keys.Of(name, Keys.Mix(hash, HashOf(variable)));
                }
                else
                {
                    offers[scope.KeyOf(name)] = HashOf(variable);
                    hash = scope.Kind == ScopeKind.Module ? hash : Keys.Of(name, hash);
                }
            }

            offers[scope.Key] = scope.Kind != ScopeKind.Function ? hash : Keys.Of(
                string.Join(' ', scope.Parameters), Keys.Mix(
                    hash, Keys.Mix(HashOf(scope.Sites), HashOf(scope.Result))));
        }
    }

    private static long HashOf(Scope scope) =>
        Keys.Mix(scope.Key + (long)scope.Traits, scope.Symbol + (long)scope.Kind);

    private static long HashOf(Variable variable)
    {
        var hash = HashOf(variable.Final, HashOf(variable.Bindings));
        foreach (var (scope, term) in variable.Elsewhere ?? [])
        {
            hash = Keys.Mix(hash + HashOf(scope), HashOf(term));
        }

        return hash;
    }

    private static long HashOf(List<Term> terms)
    {
        long hash = 0;
        foreach (var term in terms)
        {
            hash = Keys.Mix(hash, HashOf(term));
        }

        return hash;
    }

    private static long HashOf(int[] numbers, long hash)
    {
        foreach (var number in numbers)
        {
            hash = Keys.Mix(hash, number);
        }

        return hash;
    }

    private static long HashOf(Term term)
    {
        if (term.Hash != 0)
        {
            return term.Hash;
        }

        var place = term.Kind == TermKind.Parameter ? term.Number : 0;
        var hash = Keys.Of(term.Text, (long)term.Kind + (place << 8) + (term.Scope is { } scope ? HashOf(scope) : 0));
        foreach (var part in term.Parts)
        {
            hash = Keys.Mix(hash, HashOf(part));
        }

        return term.Hash = term.Reaching is { } reaching ? HashOf(reaching, hash + 1) : hash;
    }
}
