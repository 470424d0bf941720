namespace LatticeSql.Server.Dashboard.Parts;

/// <summary>A box of a <see cref="Picture"/>.</summary>
/// <param name="Key">What arrows call it.</param>
/// <param name="Label">What it says.</param>
/// <param name="Link">Where it leads.</param>
/// <param name="IsMarked">Whether it stands out, as the first box does.</param>
public sealed record PictureNode(string Key, string Label, string Link, bool IsMarked = false);

/// <summary>An arrow between the keys of two boxes.</summary>
public sealed record PictureArrow(string Source, string Target, string Label);
