using System.Text.Json;
using System.Text.Json.Nodes;
using LatticeSql.Knowledge.Storage;

namespace LatticeSql.Knowledge.Files;

/// <summary>What an export has besides its Markdown: whose it is, and the merges.</summary>
internal sealed record ExportRecord(List<string> Ids, List<(string From, string Into)> Merges)
{
    private const string Name = ".lattice-kb.json";

    public static ExportRecord? Read(string folder)
    {
        var path = Path.Join(folder, Name);
        try
        {
            if (!File.Exists(path))
            {
                return null;
            }

            var json = JsonElement.Parse(TextFile.Decode(File.ReadAllBytes(path), path));
            return json.GetProperty("version").GetInt32() > NoteWriter.Format
                ? throw new LatticeException($"{path}: This export is from a newer Lattice. Update Lattice.")
                : new ExportRecord(
                    [.. json.GetProperty("documents").EnumerateArray().Select(id => $"{id}")],
                    [.. json.GetProperty("merges").EnumerateObject().Select(merge => (merge.Name, $"{merge.Value}"))]);
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new LatticeException($"{path}: It is damaged. Remove it; only the merges of entities are lost then.");
        }
    }

    public void Write(string folder)
    {
        var json = new JsonObject
        {
            ["version"] = NoteWriter.Format,
            ["merges"] = new JsonObject(Merges.Select(merge => KeyValuePair.Create(merge.From, (JsonNode?)merge.Into))),
            ["documents"] = Lists.ToJson(Ids, id => id),
        };
        var path = Path.Join(Directory.CreateDirectory(folder).FullName, Name);
        var temporary = $"{path}.{Guid.NewGuid():N}";
        File.WriteAllText(temporary, json.ToText() + "\n");
        File.Move(temporary, path, overwrite: true);
    }
}
