using System.CommandLine;

namespace LatticeSql.Cli.Commands.Knowledge;

/// <summary>The knowledge base that the flags and settings name, with what has to be closed after it.</summary>
internal sealed class OpenKnowledge : IAsyncDisposable
{
    private const string Section = "knowledge";

    private readonly MiniLMGenerator _model = new();
    private Lattice? _project;

    public KnowledgeBase Knowledge { get; private set; } = null!;

    public static bool IsIn(Lattice project) => SectionOf(project.Config) is not null;

    public static async Task<OpenKnowledge> OpenAsync(
        ParseResult parsed, bool creates, CancellationToken cancellationToken)
    {
        var opened = new OpenKnowledge();
        try
        {
            opened.Knowledge = await opened.FindAsync(parsed, creates, cancellationToken);
            return opened;
        }
        catch
        {
            await opened.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await (Knowledge?.DisposeAsync() ?? ValueTask.CompletedTask);
        await (_project?.DisposeAsync() ?? ValueTask.CompletedTask);
        _model.Dispose();
    }

    // The key alone, with no value, counts too.
    private static Setting? SectionOf(Setting? config) => config?.Entries().Find(entry => entry.Key == Section);

    private static Setting? ProjectSection(ParseResult parsed)
    {
        var (path, isNamed) = (parsed.ConfigPath(), parsed.GetValue(Flags.Config) is not null);

        // A project that has nothing to say about it must not get in the way, as with a variable that is not set.
        return !isNamed && !(File.Exists(path) && File.ReadAllText(path).Replace("\0", "").Contains(Section))
            ? null
            : SectionOf(Setting.Load(path)) ?? (isNamed
                ? throw new LatticeException($"{path} has no '{Section}' key. Add one, or leave --config out.")
                : null);
    }

    private static bool IsMissing(string database) =>
        !database.Contains("://", StringComparison.Ordinal) && !Path.Exists(database);

    private async Task<KnowledgeBase> FindAsync(ParseResult parsed, bool creates, CancellationToken cancellationToken)
    {
        var (section, named) = (ProjectSection(parsed), parsed.GetValue(KnowledgeFlags.Database));
        var settings = section ?? UserSettings();
        var options = new KnowledgeOptions { Embedder = _model };
        options = settings is null ? options : options.With(settings);
        options = options with { Database = named ?? options.Database };
        if (section is not null && options.Database is null)
        {
            _project = await parsed.OpenQuietlyAsync(usual => usual, cancellationToken);
            return await KnowledgeBase.OpenInAsync(_project, options, cancellationToken);
        }

        // Reading makes no file: a misspelt path should not leave an empty database behind.
        if (!creates && IsMissing(options.Database ?? KnowledgeOptions.UserDatabase))
        {
            if (named is not null)
            {
                Terminal.Out.Warning($"There is no database at '{named}' yet.");
            }

            options = options with { Database = ":memory:" };
        }

        return await KnowledgeBase.OpenAsync(options, cancellationToken);

        static Setting? UserSettings() =>
            File.Exists(KnowledgeOptions.UserSettings) ? Setting.Load(KnowledgeOptions.UserSettings) : null;
    }
}
