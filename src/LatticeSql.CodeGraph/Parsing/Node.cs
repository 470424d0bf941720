namespace LatticeSql.CodeGraph.Parsing;

/// <summary>A node, or none. None has no kind, text or children, so a broken tree needs no checks on the way.</summary>
internal readonly struct Node(Tree? tree, int place)
{
    public bool Exists => tree is not null;

    public string Kind => tree?.Grammar.NameOf(tree.Nodes[place].Symbol) ?? "";

    public string Field => tree?.Grammar.Fields[tree.Nodes[place].Field] ?? "";

    public int Start => tree?.Nodes[place].Start ?? 0;

    public int End => tree?.Nodes[place].End ?? 0;

    public string Text => tree?.Text[Start..End] ?? "";

    /// <summary>The first named child.</summary>
    public Node First => GetEnumerator() is var children && children.MoveNext() ? children.Current : default;

    /// <summary>The first child in a field.</summary>
    public Node this[string field]
    {
        get
        {
            for (var child = place + 1; child < tree?.Nodes[place].After; child = tree.Nodes[child].After)
            {
                if (ReferenceEquals(tree.Grammar.Fields[tree.Nodes[child].Field], field))
                {
                    return new Node(tree, child);
                }
            }

            return default;
        }
    }

    /// <summary>The first child of a kind, which may be a keyword.</summary>
    public Node Find(string kind)
    {
        for (var child = place + 1; child < tree?.Nodes[place].After; child = tree.Nodes[child].After)
        {
            if (tree.Grammar.NameOf(tree.Nodes[child].Symbol) == kind)
            {
                return new Node(tree, child);
            }
        }

        return default;
    }

    public bool Has(string kind) => Find(kind).Exists;

    public Node Or(Node other) => Exists ? this : other;

    /// <summary>The named children.</summary>
    public List<Node> ToList() => [.. this];

    public Children GetEnumerator() => new(tree, place + 1, tree?.Nodes[place].After ?? 0);

    internal struct Children(Tree? tree, int next, int end)
    {
        public Node Current { get; private set; }

        public bool MoveNext()
        {
            while (next < end)
            {
                var child = next;
                next = tree!.Nodes[child].After;
                if (tree.Nodes[child].IsNamed)
                {
                    Current = new Node(tree, child);
                    return true;
                }
            }

            return false;
        }
    }
}
