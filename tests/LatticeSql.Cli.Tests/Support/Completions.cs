namespace LatticeSql.Cli.Tests.Support;

internal static class Completions
{
    /// <summary>An answer of OpenAI's chat endpoint.</summary>
    public static object Of(string finish_reason, string? content, params object[] tool_calls) => new
    {
        id = "chatcmpl-1",
        @object = "chat.completion",
        created = 1,
        model = "small",
        choices = new[] { new { index = 0, finish_reason, message = new { role = "assistant", content, tool_calls } } },
    };
}
