using System.ClientModel;
using System.ClientModel.Primitives;
using Microsoft.Extensions.AI;
using OpenAI;

namespace LatticeSql.Cli.Commands.Knowledge;

/// <summary>The chat model of the settings, at any service that speaks OpenAI's dialect.</summary>
internal static class ChatModel
{
    private const string Route = "/chat/completions";

    public static async Task<KnowledgeDocument> ExtractAsync(
        KnowledgeBase knowledge, string id, CancellationToken cancellationToken)
    {
        var endpoint = knowledge.Options.Chat ?? throw new LatticeException(
            "No chat model is set. Add 'chat: { url, model }' to the config's knowledge section or to " +
            $"{KnowledgeOptions.UserSettings}.");
        var path = endpoint.Url.AbsolutePath.TrimEnd('/');
        var options = new OpenAIClientOptions
        {
            Endpoint = new UriBuilder(endpoint.Url) { Path = path == "" ? "/v1" : path.Replace(Route, "") }.Uri,
            NetworkTimeout = endpoint.Timeout,
            RetryPolicy = new ClientRetryPolicy(maxRetries: 1),
        };

        // The client insists on a key, which a local service ignores.
        var client = new OpenAIClient(new ApiKeyCredential(endpoint.ApiKey?.Invoke() ?? "none"), options);
        using var chat = client.GetChatClient(endpoint.Model).AsIChatClient();
        try
        {
            return await knowledge.ExtractAsync(id, chat, cancellationToken);
        }
        catch (LatticeException error) when (error.InnerException is ClientResultException or AggregateException)
        {
            throw new LatticeException(error.InnerException is ClientResultException { Status: > 0 and var status }
                ? $"{endpoint.Url.Authority} answered {status}. Check the chat model's name and key."
                : $"{endpoint.Url.Authority} did not answer. Check the chat model's url and timeoutMs.");
        }
    }
}
