using static LatticeSql.CodeGraph.Parsing.Grammar;

namespace LatticeSql.CodeGraph.Parsing;

/// <summary>
/// Copies a tree straight out of the parser's memory, since a call for each node would cost more than the parse. The
/// offsets are those of <c>Subtree</c> in the pinned version, and a test compares the result with tree-sitter's own.
/// </summary>
internal sealed class TreeCopier(Grammar grammar, Tree tree)
{
    private const int SubtreeBytes = 8;

    public Tree Copy(ReadOnlySpan<byte> memory, int root)
    {
        // Generated code nests deeper than any stack.
        var open = new Parent[64];
        var (depth, position) = (0, 0);
        open[0] = new Parent { Next = root, End = root + SubtreeBytes, Node = -1 };
        while (depth >= 0)
        {
            ref var parent = ref open[depth];
            if (parent.Next == parent.End)
            {
                tree.Close(parent.Node);
                depth--;
                continue;
            }

            var child = new Subtree(memory, parent.Next);
            parent.Next += SubtreeBytes;
            var (alias, field) = child.IsExtra ? default : NamesOfNext(memory, ref parent);
            var (start, node) = ((position + child.Padding) / 2, -1);
            if (child.IsMissing || child.Symbol == ErrorSymbol)
            {
                tree.FirstError ??= start;
            }

            if (child.IsVisible || alias != 0)
            {
                var isNamed = alias == 0 ? child.IsNamed : grammar.IsNamed(memory, alias);
                node = tree.Add(alias == 0 ? child.Symbol : alias, field, isNamed, start, start + (child.Size / 2));
                field = 0;
            }

            if (child.Children == 0)
            {
                position += child.Padding + child.Size;
                continue;
            }

            if (++depth == open.Length)
            {
                Array.Resize(ref open, 2 * depth);
            }

            open[depth] = new Parent
            {
                Next = child.Address - (SubtreeBytes * child.Children),
                End = child.Address,
                Production = Short(memory, child.Address + 66),
                Field = field,
                Node = node,
            };
        }

        return tree;
    }

    private (ushort Alias, ushort Field) NamesOfNext(ReadOnlySpan<byte> memory, ref Parent parent)
    {
        var place = parent.Place++;
        var field = grammar.FieldOf(memory, parent.Production, place);
        return (grammar.AliasOf(memory, parent.Production, place), field == 0 ? parent.Field : field);
    }

    /// <summary>A subtree whose children are being copied. A hidden one hands its field down to them.</summary>
    private struct Parent
    {
        public int Next, End, Production, Place, Node;
        public ushort Field;
    }

    /// <summary>A small leaf is packed into its eight bytes, and any other subtree is an address.</summary>
    private readonly struct Subtree
    {
        public readonly int Address, Padding, Size, Children;
        public readonly ushort Symbol;
        public readonly bool IsMissing;
        private readonly int _flags;

        public Subtree(ReadOnlySpan<byte> memory, int at)
        {
            if ((memory[at] & 1) != 0)
            {
                (_flags, Symbol, Padding, Size) = (memory[at] >> 1, memory[at + 1], memory[at + 6], memory[at + 7]);
                IsMissing = (memory[at] & 32) != 0;
            }
            else
            {
                at = Address = Int(memory, at);
                (Padding, Size, Children) = (Int(memory, at + 4), Int(memory, at + 16), Int(memory, at + 36));
                (Symbol, _flags, IsMissing) = (Short(memory, at + 40), memory[at + 44], (memory[at + 45] & 2) != 0);
            }
        }

        public bool IsVisible => (_flags & 1) != 0;

        public bool IsNamed => (_flags & 2) != 0;

        public bool IsExtra => (_flags & 4) != 0;
    }
}
