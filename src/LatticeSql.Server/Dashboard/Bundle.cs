using Microsoft.AspNetCore.Http;

namespace LatticeSql.Server.Dashboard;

/// <summary>The styles, scripts and icon. They are inside the assembly, so no address leads to the disk.</summary>
internal static class Bundle
{
    private static readonly Dictionary<string, Asset> ByName = typeof(Bundle).Assembly.GetManifestResourceNames()
        .Order(StringComparer.Ordinal).ToDictionary(name => name, Load);

    /// <summary>
    /// Part of every asset's address, so that browsers may keep them, and a page can tell that it is old.
    /// </summary>
    public static string Version { get; } =
        Digest.Of(string.Concat(ByName.Values.Select(asset => Convert.ToBase64String(asset.Content))));

    public static string Folder { get; } = $"/assets/{Version}/";

    public static Asset? Find(string path) =>
        path.StartsWith(Folder, StringComparison.Ordinal) ? ByName.GetValueOrDefault(path[Folder.Length..]) : null;

    private static Asset Load(string name)
    {
        using var stream = typeof(Bundle).Assembly.GetManifestResourceStream(name)!;
        var content = new byte[stream.Length];
        stream.ReadExactly(content);
        return new Asset(content, Path.GetExtension(name) switch
        {
            ".css" => "text/css; charset=utf-8",
            ".js" => "text/javascript; charset=utf-8",
            _ => "image/svg+xml",
        });
    }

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
