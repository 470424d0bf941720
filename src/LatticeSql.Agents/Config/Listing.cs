namespace LatticeSql.Agents.Config;

/// <summary>A definition and where it stands in the config.</summary>
internal sealed record Placed<T>(T Value, Setting Place);

/// <summary>What the readers of the runtime's sections share.</summary>
internal static class Listing
{
    private const int LongestSeconds = 30 * 24 * 3600;

    /// <summary>The items of a list that each have a slug, or the entries of a map whose keys are the slugs.</summary>
    public static List<(string Slug, Setting Section)> Items(Setting? setting) => setting switch
    {
        null => [],
        { IsMap: true } => setting.Entries().ConvertAll(entry => (entry.Key, entry)),
        _ => setting.Items().ConvertAll(item => (item.Required("slug").Name(), item)),
    };

    public static Dictionary<string, Placed<T>> Read<T>(Setting? setting, Func<string, Setting, T> read)
    {
        Dictionary<string, Placed<T>> all = [];
        foreach (var (slug, section) in Items(setting))
        {
            if (!all.TryAdd(slug, new(section.Blame(() => read(slug, section)), section)))
            {
                throw section.Error($"The slug '{slug}' is given twice. Rename one.");
            }
        }

        return all;
    }

    /// <summary>Gives a place to the failure of a check that C# and YAML share.</summary>
    public static T Blame<T>(this Setting place, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (LatticeException error) when (error is not ConfigException)
        {
            throw place.Error(error.Message);
        }
    }

    /// <inheritdoc cref="Blame"/>
    public static async Task BlameAsync(this Setting place, Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (LatticeException error)
            when (error is ServiceException or not (ConfigException or { IsTransient: true }))
        {
            throw place.Error(error.Message);
        }
    }

    public static TimeSpan Seconds(this Setting setting) =>
        setting.Real() is >= 0.1 and <= LongestSeconds and var seconds
        ? TimeSpan.FromSeconds(seconds)
        : throw setting.Error("Give a number of seconds from 0.1 up to 30 days.");

    public static decimal Amount(this Setting setting) => setting.Real() is >= 0 and <= 1e11 and var amount
        ? (decimal)amount
        : throw setting.Error("Give a number from 0 to 100,000,000,000.");

    public static Dictionary<string, string> Texts(this Setting setting) =>
        setting.Entries().ToDictionary(entry => entry.Key, entry => entry.Text());
}
