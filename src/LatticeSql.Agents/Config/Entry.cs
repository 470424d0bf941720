using LatticeSql.Agents.Storage;

namespace LatticeSql.Agents.Config;

/// <summary>An entry of <c>channels</c> or <c>connectors</c>. It is made on first use, which loads its SDK.</summary>
/// <param name="Spelling">The same for entries that say the same.</param>
/// <param name="Made">What it describes.</param>
internal sealed record Entry<T>(string Spelling, Lazy<T> Made);

internal static class Entry
{
    public static Dictionary<string, Entry<T>> Read<T>(
        Setting? section, string kind, IReadOnlyDictionary<string, Func<Setting, T>> types) =>
        (section?.Entries() ?? []).Where(entry => entry["enabled"]?.Flag() != false).ToDictionary(
            entry => entry.Key,
            entry => new Entry<T>(Spell(entry), new(() => entry.Blame(() => Make(entry, kind, types)))));

    private static T Make<T>(Setting entry, string kind, IReadOnlyDictionary<string, Func<Setting, T>> types)
    {
        Stored.CheckSlug(entry.Key, $"a {kind}");
        var type = entry["type"]?.Name() ?? entry.Key;
        return types.TryGetValue(type, out var create)
            ? create(entry)
            : throw entry.Error($"Unknown type of {kind} '{type}'. " + (types.Count == 0
                ? "Add its package, and call its With… method on the options."
                : $"Give it a 'type': {string.Join(", ", types.Keys.Order())}."));
    }

    private static string Spell(Setting setting) =>
        setting.IsMap ? $"{{{string.Concat(setting.Entries().Select(entry => $"{entry.Key}:{Spell(entry)}"))}}}"
        : setting.IsList ? $"[{string.Concat(setting.Items().Select(Spell))}]"
        : setting.IsNull ? "~"
        : $"{setting.Text().Length}'{setting.Text()}";
}
