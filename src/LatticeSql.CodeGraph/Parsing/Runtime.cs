using System.Collections.Concurrent;
using System.IO.Hashing;
using Wasmtime;

namespace LatticeSql.CodeGraph.Parsing;

/// <summary>A WebAssembly module, with the memory and the table entries that it asks its loader for.</summary>
internal sealed record Library(Module Module, int MemoryBytes, int TableEntries);

/// <summary>Compiles tree-sitter and its grammars, once for each user.</summary>
internal static class Runtime
{
    private static readonly ConcurrentDictionary<string, Lazy<Library>> Libraries = new();

    // With Wasmtime's signal handlers, a null reference or a division by zero anywhere would end the process.
    public static Engine Engine { get; } =
        new(new Wasmtime.Config().WithSignalsBasedTraps(false).WithMaximumStackSize(1 << 20));

    public static Library Load(string name) => Libraries.GetOrAdd(name, _ => new(() => Read(name))).Value;

    private static Library Read(string name)
    {
        using var resource = typeof(Runtime).Assembly.GetManifestResourceStream(name) ?? throw new LatticeException(
            "This Lattice was built without npm, and so has no parser for Python or TypeScript. Install npm, and " +
            "build it again.");
        var bytes = new byte[resource.Length];
        resource.ReadExactly(bytes);

        // The first section, dylink.0, starts with a kind, a length, and the sizes and alignments of both.
        using var section = new BinaryReader(new MemoryStream(bytes[(bytes.AsSpan().IndexOf("dylink.0"u8) + 8)..]));
        var numbers = Enumerable.Range(0, 5).Select(_ => section.Read7BitEncodedInt()).ToArray();
        return new Library(Compile(name, bytes), MemoryBytes: numbers[2], TableEntries: numbers[4]);
    }

    /// <summary>The cache holds machine code, so it is in the user's own folder and never in a project.</summary>
    private static Module Compile(string name, byte[] bytes)
    {
        var data = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
        var cached = Path.Join(data, "lattice", "parsers", $"{name}-{XxHash3.HashToUInt64(bytes):x}");
        try
        {
            if (data != "" && File.Exists(cached))
            {
                return Module.DeserializeFile(Engine, name, cached);
            }
        }
        catch (WasmtimeException)
        {
            // It is from another version or another processor.
        }

        var module = Module.FromBytes(Engine, name, bytes);
        if (data != "")
        {
            TrySave(module, cached);
        }

        return module;
    }

    private static void TrySave(Module module, string path)
    {
        try
        {
            var temporary = $"{path}.{Guid.NewGuid():N}";
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            using (var file = File.Create(temporary))
            {
                file.Write(module.Serialize());
                file.Flush(flushToDisk: true);
            }

            File.Move(temporary, path, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Without a cache each run compiles.
        }
    }
}
