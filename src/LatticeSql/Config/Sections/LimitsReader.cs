using LatticeSql.Config.Yaml;

namespace LatticeSql.Config.Sections;

/// <summary><c>limits</c>.</summary>
internal static class LimitsReader
{
    private const string Opening = "limits:";

    private static readonly Shape Keys = new(
        "limits",
        "configBytes", "configDepth", "configNodes", "liquidSteps", "entryBytes", "editedFileBytes", "recordBytes",
        "workbookMegabytes", "messageBytes", "answerCharacters");

    /// <summary>
    /// The limits under which a config is to be parsed. They stand in that very config, so their lines are cut out
    /// of the text and parsed first, under the default limits.
    /// </summary>
    public static ConfigLimits Find(string path, string text, Variables variables)
    {
        if (LinesOfSection(text) is not { } lines)
        {
            return ConfigLimits.Default;
        }

        try
        {
            var root = YamlReader.Read(path, lines, ConfigLimits.Default, variables);
            return root is YamlMap
                ? Read(Setting.Root(new ConfigDocument(path, ConfigLimits.Default), root).Entries()[0].As(Keys))
                : ConfigLimits.Default;
        }
        catch (ConfigException)
        {
            // The whole config is parsed next, and reports the mistake with its true line.
            return ConfigLimits.Default;
        }
    }

    /// <summary>Checks the whole section, and returns one of the limits that are not about the config itself.</summary>
    public static int? Limit(Setting? setting, string key, int least = 1)
    {
        if (setting?.As(Keys) is not { } limits)
        {
            return null;
        }

        Read(limits);
        return limits[key]?.Number(least);
    }

    private static ConfigLimits Read(Section limits) => new(
        limits["configBytes"]?.Number(least: 1, ConfigLimits.MostBytes) ?? ConfigLimits.Default.Bytes,
        limits["configDepth"]?.Number(least: 1, ConfigLimits.MostDepth) ?? ConfigLimits.Default.Depth,
        limits["configNodes"]?.Number(least: 1) ?? ConfigLimits.Default.Nodes);

    private static string? LinesOfSection(string text)
    {
        var start = ("\n" + text).IndexOf("\n" + Opening, StringComparison.Ordinal);
        if (start < 0)
        {
            return null;
        }

        var end = text.IndexOf('\n', start);
        while (end >= 0 && text.AsSpan(end + 1) is [' ' or '\n' or '#' or '}', ..])
        {
            end = text.IndexOf('\n', end + 1);
        }

        return end < 0 ? text[start..] : text[start..end];
    }
}
