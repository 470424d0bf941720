using System.Text.Json;

namespace LatticeSql.Cli.Tests.Support;

/// <summary>
/// Speaks MCP line by line to a process of <c>lattice mcp</c>, so that a test sees all that it prints.
/// </summary>
internal static class StdioClient
{
    private static int LastId;

    public static async Task<Tool> StartAsync(TempFolder folder, params string[] flags)
    {
        var server = Tool.Start(folder, ["mcp", "--entity", "builder", .. flags]);
        var clientInfo = new { name = "test", version = "1" };
        await server.AskAsync("initialize", new { protocolVersion = "2025-06-18", capabilities = new { }, clientInfo });
        return server;
    }

    public static async Task<string> CallAsync(this Tool server, string name, object arguments)
    {
        var result = await server.AskAsync("tools/call", new { name, arguments });
        Assert.False(result.GetProperty("isError").GetBoolean(), $"{result}");
        return result.GetProperty("content")[0].GetProperty("text").GetString()!;
    }

    public static Task<string> AddTaskAsync(this Tool server, string title) =>
        server.CallAsync("write", new { op = "create", table = "task", fields = new { title } });

    private static async Task<JsonElement> AskAsync(this Tool server, string method, object @params)
    {
        var id = $"call-{Interlocked.Increment(ref LastId)}.";
        await server.Input.WriteLineAsync(JsonSerializer.Serialize(new { jsonrpc = "2.0", id, method, @params }));
        await Team.UntilAsync(() => server.Output.Contains(id));
        return JsonElement.Parse(server.Output.Split('\n').Single(line => line.Contains(id))).GetProperty("result");
    }
}
