using System.Diagnostics;
using System.Runtime.CompilerServices;
using LatticeSql.Agents.Models;
using Microsoft.Extensions.AI;

namespace LatticeSql.Agents.Execution;

/// <summary>Asks the models of a chain in turn, for a few rounds, until one answers.</summary>
internal sealed class RoutedChatClient(RunScope scope, string? model, string purpose) : IChatClient
{
    private const int Rounds = 3;

    /// <summary>A longer wait is left to the task's retry, which does not hold the agent meanwhile.</summary>
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(60);

    private TimeProvider Clock => scope.Runtime.Store.Clock;

    public async Task<ChatResponse> GetResponseAsync(
        IEnumerable<ChatMessage> messages, ChatOptions? options = null, CancellationToken cancellationToken = default)
    {
        var chain = await scope.Runtime.Router.ChainAsync(options?.ModelId ?? model, purpose, cancellationToken);
        var call = new ModelCall(scope, [.. messages], options);
        Dictionary<RoutedModel, string> failures = [];
        for (var round = 1; ; round++)
        {
            foreach (var next in chain.FindAll(candidate => candidate.NotBefore <= Clock.GetUtcNow()))
            {
                try
                {
                    return await call.AskAsync(next, cancellationToken);
                }
                catch (ServiceException error)
                {
                    failures[next] = $"{next.Name}: {error.Message}";
                    next.NotBefore = error.RetryAfter is { } asked && error.IsTransient
                        ? Clock.GetUtcNow() + asked
                        : next.NotBefore;
                    chain.RemoveAll(candidate => candidate == next && !error.IsTransient);
                }
            }

            var rest = chain.Min(candidate => (DateTimeOffset?)candidate.NotBefore) - Clock.GetUtcNow();
            if (rest is not { } pause || pause > LongestPause || round == Rounds)
            {
                var reason = failures.Count > 0
                    ? string.Join(' ', failures.Values)
                    : "The model has asked for a pause.";
                throw new ServiceException(reason) { IsTransient = rest is not null, RetryAfter = rest };
            }

            // A timer may fire a little early, and the round would then pass the model over.
            var wait = TimeSpan.FromSeconds(Math.Max(pause.TotalSeconds + 0.02, 0.5 * round));
            await Task.Delay(wait, Clock, cancellationToken);
        }
    }

    /// <summary>The whole answer in one go: a stream that breaks off could neither fall back nor be priced.</summary>
    public async IAsyncEnumerable<ChatResponseUpdate> GetStreamingResponseAsync(
        IEnumerable<ChatMessage> messages,
        ChatOptions? options = null,
        [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        foreach (var update in (await GetResponseAsync(messages, options, cancellationToken)).ToChatResponseUpdates())
        {
            yield return update;
        }
    }

    public object? GetService(Type serviceType, object? serviceKey = null) =>
        serviceType == typeof(ActivitySource) ? Tracing.Source : serviceType.IsInstanceOfType(this) ? this : null;

    public void Dispose()
    {
    }
}
