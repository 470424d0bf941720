using LatticeSql.Config.Yaml;

namespace LatticeSql.Config;

/// <summary>
/// A 128-bit FNV-1a hash of what a config means: comments, layout, quoting and aliases leave no trace in it. It
/// notices changes and resists no attacker, which spares start-up the loading of a cryptography library.
/// </summary>
internal sealed class Fingerprint(params YamlNode?[] secrets)
{
    private static readonly UInt128 Prime = new(0x0000000001000000, 0x000000000000013B);

    private UInt128 _hash = new(0x6C62272E07BB0142, 0x62B821756295C58D);

    public void Add(string text)
    {
        Mix(text.Length);
        foreach (var unit in text)
        {
            Mix(unit);
        }
    }

    public void Add(YamlNode node)
    {
        switch (node)
        {
            case var _ when Array.Exists(secrets, secret => secret == node):
                Mix('*');
                break;

            case YamlScalar scalar:
                Mix(scalar.Value is string ? '"' : '=');
                Add(scalar.Text);
                break;

            case YamlList list:
                Mix('[');
                Mix(list.Items.Count);
                foreach (var item in list.Items)
                {
                    Add(item);
                }

                break;

            case YamlMap map:
                Mix('{');
                Mix(map.Entries.Count);
                foreach (var entry in map.Entries)
                {
                    Add(entry.Key);
                    Add(entry.Value);
                }

                break;
        }
    }

    public override string ToString() => $"{(ulong)(_hash >> 64):x16}{(ulong)_hash:x16}";

    private void Mix(int unit) => _hash = (_hash ^ (uint)unit) * Prime;
}
