namespace LatticeSql.Writeback.Edits;

/// <summary>
/// What one content of a file showed, as a hash of each field's label and of its text. That is all that a merge needs
/// to know of it, and keeps the values out of the state.
/// </summary>
internal sealed class FileVersion
{
    private readonly Dictionary<string, string> _fields;

    private FileVersion(Dictionary<string, string> fields) => _fields = fields;

    /// <param name="fields">The text of each field, by its label.</param>
    /// <param name="landmarks">Further texts, which count only for the <see cref="Distance"/>.</param>
    public static FileVersion Of(Dictionary<string, string> fields, IEnumerable<string> landmarks)
    {
        var hashes = fields.ToDictionary(field => Hash(field.Key), field => Hash(Comparable(field.Value)));
        foreach (var landmark in landmarks)
        {
            hashes.TryAdd(Hash(Comparable(landmark)), "");
        }

        return new FileVersion(hashes);
    }

    public static FileVersion Parse(string text) => new(text.Split(',')
        .Select(field => field.Split('='))
        .DistinctBy(pair => pair[0])
        .ToDictionary(pair => pair[0], pair => pair[^1]));

    /// <summary>Whether a field has the same text in both, or is in neither.</summary>
    public bool Agrees(FileVersion other, string label) => AgreesAt(other, Hash(label));

    public bool Has(string label) => _fields.ContainsKey(Hash(label));

    /// <summary>In how many places the two differ.</summary>
    public int Distance(FileVersion other) =>
        _fields.Keys.Union(other._fields.Keys).Count(key => !AgreesAt(other, key));

    /// <summary>This version, with some fields as another has them.</summary>
    public FileVersion With(FileVersion other, IEnumerable<string> labels)
    {
        var fields = new Dictionary<string, string>(_fields);
        foreach (var key in labels.Select(Hash))
        {
            fields[key] = other._fields[key];
        }

        return new FileVersion(fields);
    }

    public override string ToString() => string.Join(',', _fields.Select(field => $"{field.Key}={field.Value}"));

    private static string Hash(string text) => Hash64.Hex(Hash64.Of(text));

    // Editors strip white space from the ends of lines, and add a line end to the file. Neither is an edit.
    private static string Comparable(string text) =>
        string.Join('\n', text.Split('\n').Select(line => line.TrimEnd())).Trim();

    private bool AgreesAt(FileVersion other, string key) =>
        _fields.GetValueOrDefault(key) == other._fields.GetValueOrDefault(key);
}
