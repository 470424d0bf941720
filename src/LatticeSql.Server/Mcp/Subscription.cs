using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using ModelContextProtocol;
using ModelContextProtocol.Protocol;

namespace LatticeSql.Server.Mcp;

/// <summary>
/// The files that one client follows. It compares them after every pass, and does not go by what the pass wrote, since
/// another server on the same folder may have been the one to write them.
/// </summary>
internal sealed class Subscription(Workspace workspace, FileTree tree)
{
    private const int MostFiles = 1000;
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    private readonly ConcurrentDictionary<string, string?> _versions = new();
    private volatile string? _layout;

    /// <summary>From here on, the client is told when the list of files changes.</summary>
    public void FollowList() => _layout ??= Layout() ?? "";

    public async Task AddAsync(string uri, CancellationToken cancellationToken)
    {
        if (_versions.Count >= MostFiles)
        {
            throw new McpException($"A client may follow at most {MostFiles} files. Unsubscribe from some.");
        }

        await workspace.CatchUpAsync(cancellationToken);
        _versions[uri] = await VersionAsync(uri, known: null, cancellationToken);
    }

    public void Remove(string uri) => _versions.TryRemove(uri, out _);

    /// <param name="send">Sends a notification, given its method and its parameters.</param>
    /// <param name="cancellationToken">Ends it.</param>
    public async Task RunAsync(Func<string, JsonObject, Task> send, CancellationToken cancellationToken)
    {
        while (true)
        {
            var next = workspace.Rendered.Next;
            foreach (var (uri, known) in _versions)
            {
                if (await VersionAsync(uri, known, cancellationToken) is var now && now != known
                    && _versions.TryUpdate(uri, now, known))
                {
                    await send(NotificationMethods.ResourceUpdatedNotification, new() { ["uri"] = uri });
                }
            }

            if (_layout is { } last && Layout() is { } layout && layout != last)
            {
                _layout = layout;
                await send(NotificationMethods.ResourceListChangedNotification, []);
            }

            await Task.Delay(Pause, cancellationToken);
            await next.WaitAsync(cancellationToken);
        }
    }

    // Where these two fail a pass is at work, and its end brings another look.
    private string? Layout()
    {
        try
        {
            return tree.Layout;
        }
        catch (LatticeException)
        {
            return null;
        }
    }

    private async Task<string?> VersionAsync(string uri, string? known, CancellationToken cancellationToken)
    {
        try
        {
            return await tree.VersionAsync(FileResources.PathOf(uri), cancellationToken);
        }
        catch (LatticeException)
        {
            return known;
        }
    }
}
