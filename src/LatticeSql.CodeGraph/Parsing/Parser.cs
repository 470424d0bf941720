using System.Runtime.InteropServices;
using Wasmtime;
using WasmStore = Wasmtime.Store;

namespace LatticeSql.CodeGraph.Parsing;

/// <summary>
/// One instance of tree-sitter with one grammar, linked as Emscripten would. For one thread at a time.
/// </summary>
internal sealed class Parser : IDisposable
{
    private const int PageBytes = 1 << 16;
    private const int FirstAddress = 1024;
    private const int StackBytes = 1 << 20;

    /// <summary>The binding's input buffer has 10,240 bytes, of which it keeps two.</summary>
    private const int ChunkLength = 5000;

    /// <summary>
    /// Recovery from errors can take time out of all proportion. Steps are counted, so that runs agree.
    /// </summary>
    private const int LeastSteps = 2000;

    /// <summary>Looking ahead is no step, so the reading is counted too: in chunks, for each chunk of text.</summary>
    private const int MostRereads = 100;

    private readonly WasmStore _store = new(Runtime.Engine);
    private readonly Memory _memory;
    private readonly Func<int, int, int, int, int, int> _parse;
    private readonly Action<int> _deleteTree;
    private readonly Action<int> _reset;
    private readonly int _parser;
    private readonly int _input;
    private readonly Grammar _grammar;
    private string _text = "";
    private int _stepsLeft;
    private int _chunksLeft;

    public Parser(string grammarName)
    {
        var (core, grammar) = (Runtime.Load("web-tree-sitter"), Runtime.Load($"tree-sitter-{grammarName}"));
        var grammarStart = Align(FirstAddress + core.MemoryBytes);
        var stackStart = Align(grammarStart + grammar.MemoryBytes);
        var heapStart = stackStart + StackBytes;
        _memory = new Memory(_store, minimum: 512, maximum: 32768);
        var table = new Table(_store, TableKind.FuncRef, null, (uint)(1 + core.TableEntries + grammar.TableEntries));

        using var linker = new Linker(Runtime.Engine) { AllowShadowing = true };
        linker.Define("env", "memory", _memory);
        linker.Define("env", "__indirect_function_table", table);
        linker.Define("env", "__stack_pointer", Number(heapStart, Mutability.Mutable));
        linker.Define("GOT.mem", "__stack_low", Number(stackStart, Mutability.Mutable));
        linker.Define("GOT.mem", "__stack_high", Number(heapStart, Mutability.Mutable));
        linker.Define("GOT.mem", "__heap_base", Number(heapStart, Mutability.Mutable));
        linker.DefineFunction("env", "emscripten_resize_heap", (int bytes) => Grow((uint)bytes));
        linker.DefineFunction("env", "tree_sitter_progress_callback", (int _, int _) => --_stepsLeft < 0 ? 1 : 0);
        linker.DefineFunction(
            "env", "tree_sitter_parse_callback", (int buffer, int at, int _, int _, int length) =>
                Feed(buffer, at, length));

        var library = Link(linker, core, FirstAddress, firstEntry: 1, provider: null);
        var language = Link(linker, grammar, grammarStart, 1 + core.TableEntries, library)
            .GetFunction<int>($"tree_sitter_{grammarName}")!();
        var transfer = library.GetFunction<int>("ts_init")!();
        library.GetAction("ts_parser_new_wasm")!();
        (_parser, _input) = (_memory.ReadInt32(transfer), _memory.ReadInt32(transfer + 4));
        library.GetFunction<int, int, int>("ts_parser_set_language")!(_parser, language);
        _parse = library.GetFunction<int, int, int, int, int, int>("ts_parser_parse_wasm")!;
        (_deleteTree, _reset) = (library.GetAction<int>("ts_tree_delete")!, library.GetAction<int>("ts_parser_reset")!);
        _grammar = new Grammar(Bytes, language);
    }

    private Span<byte> Bytes => _memory.GetSpan(0, (int)Math.Min(_memory.GetLength(), int.MaxValue));

    /// <summary>The tree, or null if the text is too far from the language. With no copy it only parses.</summary>
    public Tree? Parse(string text, bool copies = true)
    {
        (_text, _stepsLeft) = (text, LeastSteps + (text.Length / 10));
        _chunksLeft = LeastSteps + (MostRereads * (text.Length / ChunkLength));
        var tree = _parse(_parser, _input, 0, 0, 0);
        if (tree == 0)
        {
            _reset(_parser);
            return null;
        }

        var copy = copies && _chunksLeft >= 0
            ? new TreeCopier(_grammar, new Tree(_grammar, text)).Copy(Bytes, tree)
            : null;
        _deleteTree(tree);
        return copy;
    }

    public void Dispose() => _store.Dispose();

    private static int Align(int address) => (address + 15) & ~15;

    private Global Number(int value, Mutability mutability) => new(_store, ValueKind.Int32, value, mutability);

    private Instance Link(Linker linker, Library library, int address, int firstEntry, Instance? provider)
    {
        linker.Define("env", "__memory_base", Number(address, Mutability.Immutable));
        linker.Define("env", "__table_base", Number(firstEntry, Mutability.Immutable));
        foreach (var import in library.Module.Imports.OfType<FunctionImport>())
        {
            if (provider?.GetFunction(import.Name) is { } provided)
            {
                linker.Define(import.ModuleName, import.Name, provided);
            }
            else if (linker.GetFunction(_store, import.ModuleName, import.Name) is null)
            {
                // Logging, queries and files, which a parse never uses, and abort.
                linker.DefineFunction(
                    import.ModuleName,
                    import.Name,
                    (_, _, _) => throw new InvalidOperationException($"The parser called {import.Name}."),
                    import.Parameters,
                    import.Results);
            }
        }

        var instance = linker.Instantiate(_store, library.Module);
        instance.GetAction("__wasm_apply_data_relocs")!();
        instance.GetAction("__wasm_call_ctors")!();
        return instance;
    }

    private int Grow(long bytes)
    {
        var (pages, most) = (_memory.GetSize(), _memory.Maximum!.Value);
        var wanted = Math.Max((bytes / PageBytes) + 1, Math.Min(pages * 3 / 2, most));
        return wanted <= most && _memory.Grow(wanted - pages) >= 0 ? 1 : 0;
    }

    private void Feed(int buffer, int at, int lengthAddress)
    {
        var chunk = --_chunksLeft < 0 ? [] : _text.AsSpan(Math.Min(at, _text.Length));
        chunk = chunk.Length <= ChunkLength
            ? chunk
            : chunk[..(char.IsHighSurrogate(chunk[ChunkLength - 1]) ? ChunkLength - 1 : ChunkLength)];
        MemoryMarshal.AsBytes(chunk).CopyTo(Bytes[buffer..]);
        _memory.WriteInt32(lengthAddress, chunk.Length);
    }
}
