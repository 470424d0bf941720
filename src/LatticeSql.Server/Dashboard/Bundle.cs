using Microsoft.AspNetCore.Http;

namespace LatticeSql.Server.Dashboard;

/// <summary>The styles, scripts and icon. They are inside the assembly, so no address leads to the disk.</summary>
internal static class Bundle
{
    private static readonly FileSystemWatcher? Sources = WatchSources();
    private static volatile Edition Current = Read();

    /// <summary>
    /// Part of every asset's address, so that browsers may keep them, and a page can tell that it is old.
    /// </summary>
    public static string Version => Current.Version;

    public static string Folder => $"/assets/{Version}/";

    public static Asset? Find(string path) => Folder is var folder && path.StartsWith(folder, StringComparison.Ordinal)
        ? Current.ByName.GetValueOrDefault(path[folder.Length..])
        : null;

    /// <summary>Hot reload leaves resources as they are, so <c>scripts/dev</c> names their sources instead.</summary>
    private static FileSystemWatcher? WatchSources()
    {
        if (Environment.GetEnvironmentVariable("LATTICE_DEV_ASSETS") is not { Length: > 0 } folder)
        {
            return null;
        }

        var watcher = new FileSystemWatcher(folder) { EnableRaisingEvents = true };
        watcher.Changed += Reload;
        watcher.Renamed += Reload;
        return watcher;
    }

    private static void Reload(object sender, FileSystemEventArgs change)
    {
        try
        {
            Current = Read();
            LiveSocket.UpdateApplication(null);
        }
        catch (IOException)
        {
            // The editor is still saving, and another event follows.
        }
    }

    private static Edition Read()
    {
        var assets = typeof(Bundle).Assembly.GetManifestResourceNames().Order(StringComparer.Ordinal)
            .ToDictionary(name => name, Load);
        return new(assets, Digest.Of(string.Concat(assets.Values.Select(asset => Convert.ToHexString(asset.Content)))));
    }

    private static Asset Load(string name)
    {
        using var stream = Sources is null
            ? typeof(Bundle).Assembly.GetManifestResourceStream(name)!
            : File.OpenRead(Path.Join(Sources.Path, name));
        var content = new byte[stream.Length];
        stream.ReadExactly(content);
        return new Asset(content, Path.GetExtension(name) switch
        {
            ".css" => "text/css; charset=utf-8",
            ".js" => "text/javascript; charset=utf-8",
            _ => "image/svg+xml",
        });
    }

    private sealed record Edition(Dictionary<string, Asset> ByName, string Version);

    internal sealed record Asset(byte[] Content, string Type)
    {
        public Task SendAsync(HttpContext http)
        {
            http.Response.ContentType = Type;
            http.Response.Headers.CacheControl = "max-age=31536000, immutable";
            return http.Response.Body.WriteAsync(Content, http.RequestAborted).AsTask();
        }
    }
}
