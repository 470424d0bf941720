namespace LatticeSql.Output;

/// <summary>Who an entity is, and where its folder goes.</summary>
/// <param name="anchor">The value by which it is looked up: its first key column, as a tie spells it.</param>
/// <param name="id">Tells it from every other entity of its context, and stays when its slug changes.</param>
/// <param name="name">The folder that its slug asks for.</param>
/// <param name="keyText">What a suffix is cut from if others ask for the same.</param>
internal sealed class Placement(string anchor, string id, string name, string keyText)
{
    public string Anchor => anchor;

    public string Id => id;

    public string Name { get; } = name;

    public string KeyText => keyText;

    /// <summary>The folder that it gets.</summary>
    public string Folder { get; set; } = name;

    /// <summary>The place of a file that stands by itself, directly under the output folder.</summary>
    public static Placement OfFile(string path) => new("", path, "", "");
}
