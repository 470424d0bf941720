namespace LatticeSql.Agents.Services;

/// <summary>Asks every outside service of a runtime whether it takes its credentials, all at once.</summary>
internal static class CredentialCheck
{
    private const int Unauthorized = 401;

    private static readonly TimeSpan LongestCheck = TimeSpan.FromSeconds(10);

    public static async Task<IReadOnlyList<ServiceHealth>> RunAsync(
        AgentRuntime runtime, CancellationToken cancellationToken) => await Task.WhenAll(
        [
            .. runtime.Router.Providers.Select(provider =>
                JudgeAsync($"providers.{provider.Name}", token => AskAsync(provider, token), cancellationToken)),
            .. runtime.Channels.Roster.All.Select(channel =>
                JudgeAsync($"channels.{channel.Options.Name}", channel.CheckAsync, cancellationToken)),
            .. runtime.Connectors.Roster.All.Select(connector =>
                JudgeAsync($"connectors.{connector.Options.Name}", connector.CheckAsync, cancellationToken)),
        ]);

    // A key may be good for calls and not for listing models, and a gateway may have no such list.
    private static async Task<string> AskAsync(ModelProvider provider, CancellationToken cancellationToken)
    {
        try
        {
            await provider.CheckAsync(cancellationToken);
            return "It answers.";
        }
        catch (Exception error) when (ServiceException.In(error) is { } refusal)
        {
            throw refusal.Status is Unauthorized or 0
                ? refusal
                : new ServiceException("It does not list its models, so its key is untried.") { IsTransient = true };
        }
    }

    /// <summary>Only a lasting refusal is a failure: a machine without a network has no wrong config.</summary>
    private static async Task<ServiceHealth> JudgeAsync(
        string name, Func<CancellationToken, Task<string>> check, CancellationToken cancellationToken)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        patience.CancelAfter(LongestCheck);
        try
        {
            return new(name, HealthState.Healthy, await check(patience.Token));
        }
        catch (Exception error) when (!cancellationToken.IsCancellationRequested)
        {
            return new(
                name,
                error is LatticeException { IsTransient: false } ? HealthState.Failing : HealthState.Unknown,
                patience.IsCancellationRequested ? $"It has not answered in {LongestCheck.Seconds} s." : error.Message);
        }
    }
}
