namespace LatticeSql.CodeGraph.Analysis;

/// <summary>
/// Writes an outline. A text or a term that has been written before is a number, so shared terms stay shared.
/// </summary>
internal sealed class OutlineWriter(Outline outline) : BinaryWriter(new MemoryStream())
{
    private readonly Dictionary<string, int> _texts = [];
    private readonly Dictionary<Scope, int> _scopes =
        outline.Scopes.Index().ToDictionary(at => at.Item, at => at.Index + 1);

    private int _terms = Term.Plain.Serial;

    public byte[] ToBytes()
    {
        WriteAll(outline.Scopes, WriteHead);
        outline.Scopes.ForEach(WriteBody);
        return ((MemoryStream)BaseStream).ToArray();
    }

    private void WriteHead(Scope scope)
    {
        WriteScope(scope.Parent);
        Write((byte)scope.Kind);
        Write(scope.Key);
        Write7BitEncodedInt((int)scope.Traits);
        Write(scope.Symbol);
    }

    private void WriteBody(Scope scope)
    {
        WriteAll(scope.Parameters, WriteText);
        WriteAll(scope.Sites, WriteTerm);
        WriteAll(scope.Bases, WriteTerm);
        WriteTerm(scope.Result);
        Write7BitEncodedInt(scope.Variables.Count);
        foreach (var (name, variable) in scope.Variables)
        {
            WriteText(name);
            WriteAll(variable.Bindings, WriteTerm);
            WriteNumbers(variable.Final);
            Write7BitEncodedInt(variable.Elsewhere?.Count ?? 0);
            foreach (var (where, term) in variable.Elsewhere ?? [])
            {
                WriteScope(where);
                WriteTerm(term);
            }
        }
    }

    private void WriteTerm(Term term)
    {
        Write7BitEncodedInt(term.Serial);
        if (term.Serial > 0)
        {
            return;
        }

        Write((byte)term.Kind);
        WriteText(term.Text);
        Write7BitEncodedInt(term.Parts.Length);
        foreach (var part in term.Parts)
        {
            WriteTerm(part);
        }

        WriteScope(term.Scope);
        Write7BitEncodedInt(term.Number);
        WriteNumbers(term.Reaching);
        term.Serial = ++_terms;
    }

    private void WriteNumbers(int[]? numbers)
    {
        Write7BitEncodedInt(numbers is null ? 0 : numbers.Length + 1);
        foreach (var number in numbers ?? [])
        {
            Write7BitEncodedInt(number);
        }
    }

    private void WriteText(string text)
    {
        Write7BitEncodedInt(_texts.TryGetValue(text, out var known) ? known : 0);
        if (known == 0)
        {
            _texts[text] = _texts.Count + 1;
            Write(text);
        }
    }

    private void WriteScope(Scope? scope) => Write7BitEncodedInt(scope is null ? 0 : _scopes[scope]);

    private void WriteAll<T>(List<T> items, Action<T> write)
    {
        Write7BitEncodedInt(items.Count);
        items.ForEach(write);
    }
}
