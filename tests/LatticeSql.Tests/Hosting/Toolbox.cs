using System.Text.Json;
using Microsoft.Extensions.AI;

namespace LatticeSql.Tests.Hosting;

/// <summary>Calls the tools as a model does: by name, with JSON in which single quotes stand for double ones.</summary>
internal sealed class Toolbox(Project project, string? entity = null)
{
    private readonly IReadOnlyList<AIFunction> _tools =
        LatticeTools.Create(project.Db, project.Db.View(new() { Entity = entity }));

    public async Task<object?> CallAsync(string tool, string json) => await _tools.Single(known => known.Name == tool)
        .InvokeAsync(new(JsonSerializer.Deserialize<Dictionary<string, object?>>(json.Replace('\'', '"'))));

    public async Task<string> TextAsync(string tool, string json = "{}")
    {
        var answer = await CallAsync(tool, json);
        return answer as string ?? throw new InvalidOperationException((answer as ErrorContent)?.Message);
    }

    public async Task<JsonElement> JsonAsync(string tool, string json) =>
        JsonElement.Parse(await TextAsync(tool, json));

    public async Task<string> ErrorAsync(string tool, string json) =>
        Assert.IsType<ErrorContent>(await CallAsync(tool, json)).Message;
}
