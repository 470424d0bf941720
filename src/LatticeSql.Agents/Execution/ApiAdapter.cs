using Microsoft.Extensions.AI;

namespace LatticeSql.Agents.Execution;

/// <summary>Does a task by asking a model, and calling the tools that it asks for, until it answers.</summary>
internal sealed class ApiAdapter : IAgentAdapter
{
    public async Task<string> RunAsync(RunContext run, CancellationToken cancellationToken)
    {
        var most = run.Claim.Agent.MaxIterations ?? run.Scope.Options.Runs.MaxIterations;
        using var chat = new FunctionInvokingChatClient(new Counted(run.Chat(), most))
        {
            // Its own limits end the loop by withholding the tools, and half-done work would pass for a result.
            MaximumIterationsPerRequest = int.MaxValue,
            MaximumConsecutiveErrorsPerRequest = int.MaxValue,
            FunctionInvoker = (call, token) => InvokeAsync(run, call, token),
        };
        var response = await chat.GetResponseAsync(
            [new(ChatRole.System, run.Instructions), new(ChatRole.User, run.Prompt)],
            new ChatOptions { Tools = [.. run.Tools] },
            cancellationToken);
        return response.Messages.LastOrDefault(message => message.Text != "")?.Text ?? "";
    }

    private static async ValueTask<object?> InvokeAsync(
        RunContext run, FunctionInvocationContext call, CancellationToken cancellationToken)
    {
        object? result;
        try
        {
            result = call.CallContent.Exception is null
                ? await call.Function.InvokeAsync(call.Arguments, cancellationToken)
                : new ErrorContent("The arguments are not a JSON object. Call the tool again with one.");
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            result = new ErrorContent(error.Message);
        }

        var text = result is ErrorContent refusal ? $"Error: {refusal.Message}" : $"{result}";
        run.Scope.Transcript.Add(TranscriptKind.ToolResult, call.Function.Name, text);
        return text;
    }

    private sealed class Counted(IChatClient inner, int most) : DelegatingChatClient(inner)
    {
        private int _calls;

        public override Task<ChatResponse> GetResponseAsync(
            IEnumerable<ChatMessage> messages, ChatOptions? options = null,
            CancellationToken cancellationToken = default) =>
            ++_calls <= most
                ? base.GetResponseAsync(messages, options, cancellationToken)
                : throw new ServiceException(
                    $"The model still asked for tools after {most} calls. Split the task, or raise maxIterations.");
    }
}
