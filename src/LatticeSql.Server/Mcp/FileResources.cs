using System.Globalization;
using ModelContextProtocol;
using ModelContextProtocol.Protocol;

namespace LatticeSql.Server.Mcp;

/// <summary>The rendered files as resources: <c>lattice://files/PATH</c>, and <c>?from=N</c> to read on.</summary>
internal sealed class FileResources(Workspace workspace)
{
    private const string Root = "lattice://files/";
    private const string From = "?from=";
    private const int FoldersInAPage = 50;

    public FileTree Tree { get; } = workspace.Agents.Files(workspace.Output);

    public static ListResourceTemplatesResult Templates() => new()
    {
        ResourceTemplates =
        [
            new() { Name = "file", UriTemplate = Root + "{+path}", Description = "A rendered file, by its path." },
        ],
    };

    public static string PathOf(string uri) => uri.StartsWith(Root, StringComparison.Ordinal)
        ? Uri.UnescapeDataString(uri[Root.Length..].Split('?')[0])
        : throw NotFound();

    public ValueTask<ListResourcesResult> ListAsync(string? cursor, CancellationToken cancellationToken) => FreshAsync(
        async () =>
        {
            var skip = Number(cursor ?? "0", "The cursor is not one that this server gave.");
            var folders = await Tree.ListAsync("", skip, FoldersInAPage + 1, cancellationToken);
            return new ListResourcesResult
            {
                Resources =
                [
                    .. folders.Take(FoldersInAPage).SelectMany(folder => folder.Files)
                        .Select(path => new Resource { Uri = UriOf(path), Name = path, MimeType = TypeOf(path) }),
                ],
                NextCursor = folders.Count > FoldersInAPage ? $"{skip + FoldersInAPage}" : null,
            };
        },
        cancellationToken);

    public ValueTask<ReadResourceResult> ReadAsync(string uri, CancellationToken cancellationToken) => FreshAsync(
        async () =>
        {
            var path = PathOf(uri);
            var start = uri.Split(From) is [_, var from] ? Number(from, "'from' must be a whole number.") : 0;
            var text = await Tree.ReadAsync(path, cancellationToken) ?? throw NotFound();
            var part = new TextResourceContents { Uri = uri, MimeType = TypeOf(path), Text = Part(path, text, start) };
            return new ReadResourceResult { Contents = [part] };
        },
        cancellationToken);

    private static string UriOf(string path) => Root + string.Join('/', path.Split('/').Select(Uri.EscapeDataString));

    private static string TypeOf(string path) =>
        path.EndsWith(".md", StringComparison.OrdinalIgnoreCase) ? "text/markdown" : "text/plain";

    private static int Number(string text, string mistake) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw new McpProtocolException(mistake, McpErrorCode.InvalidParams);

    private static McpProtocolException NotFound() => new(
        $"There is no such file to read. List the resources; each starts with {Root}.", McpErrorCode.ResourceNotFound);

    private string Part(string path, string text, int start)
    {
        var rest = text[Math.Min(start, text.Length)..];
        var most = workspace.Db.Options.AnswerCharacters;
        var part = Markdown.Truncate(rest, Math.Max(1, most - Note(0, int.MaxValue).Length - 10), "");
        return rest.Length <= most ? rest : part + Note(rest.Length - part.Length, start + part.Length);

        string Note(int left, int next) => $"\n\n[{left} more characters. Read on at {UriOf(path)}{From}{next}]";
    }

    private async ValueTask<T> FreshAsync<T>(Func<Task<T>> read, CancellationToken cancellationToken)
    {
        try
        {
            await workspace.CatchUpAsync(cancellationToken);
            return await read();
        }
        catch (LatticeException error)
        {
            throw new McpException(error.Message, error);
        }
    }
}
