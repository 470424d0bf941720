namespace LatticeSql.CodeGraph.Analysis;

/// <summary>Reads what <see cref="OutlineWriter"/> wrote.</summary>
internal sealed class OutlineReader(string path, byte[] bytes) : BinaryReader(new MemoryStream(bytes))
{
    private readonly List<string> _texts = [];
    private readonly List<Term> _terms = [Term.Unknown, Term.Plain];
    private readonly List<Scope> _scopes = [];

    public Outline ToOutline()
    {
        ReadAll(_scopes, () => ReadHead(ReadScope(), (ScopeKind)ReadByte()));
        _scopes.ForEach(ReadBody);
        return new Outline(_scopes);
    }

    private Scope ReadHead(Scope? parent, ScopeKind kind) =>
        new(path, parent, kind, ReadInt64()) { Traits = (Traits)Read7BitEncodedInt(), Symbol = ReadInt64() };

    private void ReadBody(Scope scope)
    {
        ReadAll(scope.Parameters, ReadText);
        ReadAll(scope.Sites, ReadTerm);
        ReadAll(scope.Bases, ReadTerm);
        scope.Result = ReadTerm();
        for (var left = Read7BitEncodedInt(); left > 0; left--)
        {
            var variable = scope.Declare(ReadText());
            ReadAll(variable.Bindings, ReadTerm);
            variable.Final = ReadNumbers()!;
            for (var more = Read7BitEncodedInt(); more > 0; more--)
            {
                (variable.Elsewhere ??= []).Add((ReadScope()!, ReadTerm()));
            }
        }
    }

    private Term ReadTerm()
    {
        if (Read7BitEncodedInt() is > 0 and var known)
        {
            return _terms[known - 1];
        }

        var (kind, text, count) = ((TermKind)ReadByte(), ReadText(), Read7BitEncodedInt());
        var parts = count == 0 ? [] : new Term[count];
        for (var i = 0; i < count; i++)
        {
            parts[i] = ReadTerm();
        }

        _terms.Add(new Term(kind, text, parts)
        {
            Scope = ReadScope(),
            Number = Read7BitEncodedInt(),
            Reaching = ReadNumbers(),
            Serial = _terms.Count + 1,
        });
        return _terms[^1];
    }

    private int[]? ReadNumbers()
    {
        var numbers = Read7BitEncodedInt() is > 0 and var count ? new int[count - 1] : null;
        for (var i = 0; i < numbers?.Length; i++)
        {
            numbers[i] = Read7BitEncodedInt();
        }

        return numbers;
    }

    private string ReadText()
    {
        if (Read7BitEncodedInt() is > 0 and var known)
        {
            return _texts[known - 1];
        }

        _texts.Add(ReadString());
        return _texts[^1];
    }

    private Scope? ReadScope() => Read7BitEncodedInt() is > 0 and var number ? _scopes[number - 1] : null;

    private void ReadAll<T>(List<T> items, Func<T> read)
    {
        for (var left = Read7BitEncodedInt(); left > 0; left--)
        {
            items.Add(read());
        }
    }
}
