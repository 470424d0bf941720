using System.Text.Json;

namespace LatticeSql.Tests.CodeGraph;

/// <summary>A project in a folder of the test's own, with its graph.</summary>
internal sealed class Codebase(TempFolder folder, CodeIndex index) : IAsyncDisposable
{
    public TempFolder Folder => folder;

    public CodeIndex Index => index;

    /// <param name="files">Each file after a line such as <c>== shop/cart.py</c>.</param>
    public static async Task<Codebase> OpenAsync(string files)
    {
        var folder = new TempFolder();
        folder.WriteAll(files);
        return new Codebase(folder, await CodeIndex.OpenAsync(folder.Root));
    }

    /// <summary>Asserts all edges of a project, given as <c>from>to</c> or <c>from>to:kind</c>.</summary>
    /// <param name="files">The project.</param>
    /// <param name="dropped">What is left out of every id.</param>
    /// <param name="expected">The edges, separated by white space.</param>
    public static async Task AssertEdgesAsync(string files, string dropped, string expected)
    {
        await using var code = await OpenAsync(files);
        Assert.Empty((await code.Index.BuildAsync()).Warnings);
        var found = JsonElement.Parse(await code.ExportAsync()).GetProperty("edges").EnumerateArray()
            .Select(edge => $"{edge.GetProperty("from")}>{edge.GetProperty("to")}:{edge.GetProperty("kind")}")
            .Select(edge => edge.Replace(":call", "").Replace(dropped, "").Replace(" ", "")).ToList();
        var wanted = expected.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        Assert.True(
            found.ToHashSet().SetEquals(wanted),
            $"Missing: {string.Join(' ', wanted.Except(found))}\nInvented: {string.Join(' ', found.Except(wanted))}");
    }

    public async Task<string> ExportAsync()
    {
        using var json = new MemoryStream();
        await index.ExportAsync(json);
        return System.Text.Encoding.UTF8.GetString(json.ToArray());
    }

    public async ValueTask DisposeAsync()
    {
        await index.DisposeAsync();
        folder.Dispose();
    }
}
