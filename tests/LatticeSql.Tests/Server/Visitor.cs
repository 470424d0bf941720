using System.Text.RegularExpressions;

namespace LatticeSql.Tests.Server;

/// <summary>A browser without scripts.</summary>
internal sealed class Visitor(Uri server) : IDisposable
{
    public HttpClient Http { get; } = new(new HttpClientHandler { UseProxy = false }) { BaseAddress = server };

    public async Task<string> PageAsync(string path) => await (await Http.GetAsync(path)).Content.ReadAsStringAsync();

    /// <summary>Posts the hidden fields of a page, and some more.</summary>
    public async Task<HttpResponseMessage> SubmitAsync(string page, params (string Name, string Value)[] typed)
    {
        var html = await PageAsync(page);
        var fields = Regex.Matches(html, """<input type="hidden" name="([^"]*)" value="([^"]*)""")
            .Select(field => (Name: field.Groups[1].Value, field.Groups[2].Value))
            .Where(field => !field.Name.StartsWith("was:", StringComparison.Ordinal)
                || typed.Any(given => given.Name == $"set:{field.Name[4..]}"));
        var form = typed.Concat(fields).DistinctBy(field => field.Name).ToDictionary();
        return await Http.PostAsync(page.Split('?')[0], new FormUrlEncodedContent(form));
    }

    public void Dispose() => Http.Dispose();
}
