namespace LatticeSql.Rendering.Templates;

/// <summary>Text with <c>{{name}}</c> holes. There is one more literal than there are names.</summary>
internal sealed record Pattern(IReadOnlyList<string> Literals, IReadOnlyList<string> Names)
{
    public static Pattern Parse(string text)
    {
        List<string> literals = [], names = [];
        var literalStart = 0;
        for (var at = 0; text.IndexOf("}}", at, StringComparison.Ordinal) is >= 0 and var close; at = close + 2)
        {
            var open = text.AsSpan(at, close - at).LastIndexOf("{{");
            if (open >= 0 && text[(at + open + 2)..close].Trim() is { Length: > 0 } name)
            {
                literals.Add(text[literalStart..(at + open)]);
                names.Add(name);
                literalStart = close + 2;
            }
        }

        literals.Add(text[literalStart..]);
        return new Pattern(literals, names);
    }
}
