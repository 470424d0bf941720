using System.Collections.Concurrent;
using Wasmtime;

namespace LatticeSql.CodeGraph.Parsing;

/// <summary>The parsers of one indexing, which threads borrow.</summary>
internal sealed class Parsers : IDisposable
{
    private readonly ConcurrentDictionary<string, ConcurrentBag<Parser>> _idle = new();

    /// <inheritdoc cref="Parser.Parse"/>
    public Tree? Parse(string grammar, string text, bool copies = true)
    {
        var idle = _idle.GetOrAdd(grammar, _ => []);
        var parser = idle.TryTake(out var kept) ? kept : new Parser(grammar);
        try
        {
            var tree = parser.Parse(text, copies);
            idle.Add(parser);
            return tree;
        }
        catch (WasmtimeException)
        {
            // It ran out of stack or memory, and is of no more use.
            parser.Dispose();
            return null;
        }
    }

    public void Dispose()
    {
        foreach (var parser in _idle.Values.SelectMany(idle => idle))
        {
            parser.Dispose();
        }
    }
}
