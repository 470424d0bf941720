using LatticeSql.Output;
using LatticeSql.Rendering.Plans;
using LatticeSql.Rendering.Sources;
using LatticeSql.Storage;

namespace LatticeSql.Sync;

/// <summary>
/// Tells who each row of a context is and which folder it asks for. Give it each row once, in the table's order.
/// </summary>
internal sealed class EntityNamer(ContextPart context, Snapshot snapshot)
{
    private readonly string[] _identity = context.Table.Key.Names is [_, ..] key ? key : [context.Table.Anchor.Name];

    // A table need not enforce its key, and rows that share one are still told apart, by their order.
    private readonly Dictionary<string, int> _timesSeen = [];

    public Placement Place(Row row)
    {
        var shown = context.Shown(snapshot, row);
        var anchor = context.Anchor.KeyOf(row);
        var id = _identity.Length == 1
            ? anchor
            : string.Join('\u001f', _identity.Select(column => Tie.Spell(row.Find(column))));
        var keyText = KeyText(shown, id);
        var times = _timesSeen[id] = _timesSeen.GetValueOrDefault(id) + 1;
        return new Placement(
            anchor, times == 1 ? id : $"{id}\u001e{times}", Name(shown, keyText), keyText == id ? id : keyText);
    }

    private string KeyText(Row shown, string id)
    {
        // A hidden key must not show in a path either.
        var text = Array.TrueForAll(_identity, shown.ContainsKey)
            ? PortablePath.Segment(string.Join('-', _identity.Select(column => Readable(shown[column]))))
            : "";
        return text.Length > 0 ? text : Hash64.Hex(Hash64.Of(id));

        static string Readable(object? value) =>
            value is byte[] blob && !ValueText.IsText(blob) ? Convert.ToHexStringLower(blob) : ValueText.Of(value);
    }

    private string Name(Row shown, string keyText)
    {
        var definition = context.Definition;
        try
        {
            if (definition.Directory is { } directory)
            {
                return PortablePath.FromData(directory(shown)) is { Length: > 0 } path ? path : keyText;
            }

            var slug = definition.Slug?.Plain(shown) ?? keyText;
            slug = context.Table.Encrypted.Count > 0 && slug.Contains(Curtain.Mask, StringComparison.Ordinal)
                ? ""
                : slug;
            slug = PortablePath.Segment(definition.Slugify ? Markdown.Slugify(slug, keepsEveryScript: true) : slug);
            return PortablePath.Join(context.Root, slug.Length > 0 ? slug : keyText);
        }
        catch (Exception error) when (RenderException.Covers(error))
        {
            throw new RenderException(definition.Origin, $"the folder name of {context.Table.Name} '{keyText}'", error);
        }
    }
}
