namespace LatticeSql.Writeback.Edits;

/// <summary>
/// What one content of a file showed, as a hash of each field's label and of its text. That is all that a merge needs
/// to know of it, and keeps the values out of the state.
/// </summary>
internal sealed class FileVersion
{
    private readonly Dictionary<string, string> _fields;

    private FileVersion(Dictionary<string, string> fields) => _fields = fields;

    public static FileVersion Of(Dictionary<string, string> fields) =>
        new(fields.ToDictionary(field => Hash(field.Key), field => Hash(Comparable(field.Value))));

    public static FileVersion Parse(string text) =>
        new(text.Split(',').Select(field => field.Split('=')).DistinctBy(pair => pair[0]).ToDictionary(pair => pair[0], pair => pair[^1]));

    /// <summary>Whether a field has the same text in both, or is in neither.</summary>
    public bool Agrees(FileVersion other, string label) =>
        _fields.GetValueOrDefault(Hash(label)) == other._fields.GetValueOrDefault(Hash(label));

    public bool Has(string label) => _fields.ContainsKey(Hash(label));

    /// <summary>In how many fields the two differ.</summary>
    public int Distance(FileVersion other) =>
        _fields.Keys.Union(other._fields.Keys)
            .Count(label => _fields.GetValueOrDefault(label) != other._fields.GetValueOrDefault(label));

    public override string ToString() => string.Join(',', _fields.Select(field => $"{field.Key}={field.Value}"));

    private static string Hash(string text) => Hash64.Hex(Hash64.Of(text));

    // Editors strip white space from the ends of lines, and add a line end to the file. Neither is an edit.
    private static string Comparable(string text) =>
        string.Join('\n', text.Split('\n').Select(line => line.TrimEnd())).Trim();
}
