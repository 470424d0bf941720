using System.Buffers.Binary;
using System.Text;

namespace LatticeSql.CodeGraph.Parsing;

/// <summary>The tables of a <c>TSLanguage</c>, of ABI 14 or 15, that name nodes and their fields.</summary>
internal sealed class Grammar
{
    public const ushort ErrorSymbol = ushort.MaxValue;

    private readonly string[] _symbols;
    private readonly int _longestAliases;
    private readonly int _fieldSlices;
    private readonly int _fieldEntries;
    private readonly int _metadata;
    private readonly int _aliases;

    public Grammar(ReadOnlySpan<byte> memory, int language)
    {
        _symbols = Names(memory, Int(memory, language + 56), Int(memory, language + 4) + Int(memory, language + 8));
        Fields = Names(memory, Int(memory, language + 60), Int(memory, language + 32) + 1);
        _longestAliases = Short(memory, language + 36);
        (_fieldSlices, _fieldEntries) = (Int(memory, language + 64), Int(memory, language + 68));
        (_metadata, _aliases) = (Int(memory, language + 72), Int(memory, language + 84));
    }

    /// <summary>By number; 0 is none.</summary>
    public string[] Fields { get; }

    public static int Int(ReadOnlySpan<byte> memory, int at) => BinaryPrimitives.ReadInt32LittleEndian(memory[at..]);

    public static ushort Short(ReadOnlySpan<byte> memory, int at) =>
        BinaryPrimitives.ReadUInt16LittleEndian(memory[at..]);

    public string NameOf(ushort symbol) => symbol < _symbols.Length ? _symbols[symbol] : "ERROR";

    public bool IsNamed(ReadOnlySpan<byte> memory, ushort symbol) => memory[_metadata + (3 * symbol) + 1] != 0;

    /// <summary>The symbol as which a production shows one of its children, or 0.</summary>
    public ushort AliasOf(ReadOnlySpan<byte> memory, int production, int child) =>
        production == 0 ? default : Short(memory, _aliases + (2 * ((production * _longestAliases) + child)));

    public ushort FieldOf(ReadOnlySpan<byte> memory, int production, int child)
    {
        var slice = _fieldSlices + (4 * production);
        var entry = _fieldEntries + (4 * Short(memory, slice));
        for (int left = Short(memory, slice + 2); left > 0; left--, entry += 4)
        {
            var isInherited = memory[entry + 3] != 0;
            if (memory[entry + 2] == child && !isInherited)
            {
                return Short(memory, entry);
            }
        }

        return 0;
    }

    // Interned, so that a comparison with a literal is one of references.
    private static string[] Names(ReadOnlySpan<byte> memory, int table, int count)
    {
        var names = new string[count];
        for (var i = 0; i < count; i++)
        {
            var text = Int(memory, table + (4 * i)) is > 0 and var at ? memory[at..] : [0];
            names[i] = string.Intern(Encoding.UTF8.GetString(text[..text.IndexOf((byte)0)]));
        }

        return names;
    }
}
