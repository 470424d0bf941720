using System.Buffers;

namespace LatticeSql.CodeGraph.Parsing;

/// <summary>A node in the order of the text. Its descendants follow it, up to <see cref="After"/>.</summary>
internal struct NodeData
{
    public int Start, End, After;
    public ushort Symbol, Field;
    public bool IsNamed;
}

/// <summary>A syntax tree without its punctuation, and with its comments apart.</summary>
internal sealed class Tree(Grammar grammar, string text) : IDisposable
{
    private int _count;

    public Grammar Grammar => grammar;

    public string Text => text;

    public NodeData[] Nodes { get; private set; } = ArrayPool<NodeData>.Shared.Rent(1 + (text.Length / 4));

    public List<Range> Comments { get; } = [];

    /// <summary>Where the first syntax error is.</summary>
    public int? FirstError { get; set; }

    public Node Root => new(this, 0);

    /// <summary>Returns the node's place, or -1 if it is left out.</summary>
    public int Add(ushort symbol, ushort field, bool isNamed, int start, int end)
    {
        var kind = grammar.NameOf(symbol);
        if (kind == "comment")
        {
            Comments.Add(start..end);
            return -1;
        }

        if (!isNamed && field == 0 && kind is not [>= 'a' and <= 'z' or '*', ..])
        {
            return -1;
        }

        if (_count == Nodes.Length)
        {
            var larger = ArrayPool<NodeData>.Shared.Rent(2 * _count);
            Nodes.CopyTo(larger, 0);
            Nodes = larger;
        }

        Nodes[_count] = new NodeData
        {
            Start = start,
            End = end,
            After = _count + 1,
            Symbol = symbol,
            Field = field,
            IsNamed = isNamed,
        };
        return _count++;
    }

    public void Close(int node)
    {
        if (node >= 0)
        {
            Nodes[node].After = _count;
        }
    }

    public void Dispose() => ArrayPool<NodeData>.Shared.Return(Nodes);
}
