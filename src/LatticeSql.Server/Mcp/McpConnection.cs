using System.Text.Json.Nodes;
using ModelContextProtocol.Protocol;
using ModelContextProtocol.Server;

namespace LatticeSql.Server.Mcp;

/// <summary>One client's session, with the files that it follows.</summary>
internal sealed class McpConnection(McpHandlers handlers)
{
    private readonly Subscription _subscription = new(handlers.Workspace, handlers.Resources.Tree);

    public McpServerOptions Configure(McpServerOptions options)
    {
        handlers.Configure(options);
        if (options.Handlers.ListResourcesHandler is not { } list)
        {
            return options;
        }

        options.Handlers.ListResourcesHandler = async (request, cancellationToken) =>
        {
            var resources = await list(request, cancellationToken);
            if (request.Server.NegotiatedProtocolVersion is { } version && HasSessions(version))
            {
                _subscription.FollowList();
            }

            return resources;
        };
        options.Handlers.SubscribeToResourcesHandler = async (request, cancellationToken) =>
        {
            await _subscription.AddAsync(request.Params.Uri, cancellationToken);
            return new EmptyResult();
        };
        options.Handlers.UnsubscribeFromResourcesHandler = (request, _) =>
        {
            _subscription.Remove(request.Params.Uri);
            return new(new EmptyResult());
        };
        options.Handlers.SubscriptionsListenHandler = ListenAsync;
        return options;
    }

    public async Task RunAsync(LineTransport transport, CancellationToken cancellationToken)
    {
        await using var server = McpServer.Create(transport, Configure(new()));
        using var end = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        var running = RunAsync(server, end.Token);
        await Task.WhenAny(running, transport.Ended);
        await end.CancelAsync();
        await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public async Task RunAsync(McpServer server, CancellationToken cancellationToken)
    {
        using var end = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        var following = _subscription.RunAsync((method, data) => SendAsync(server, method, data, end.Token), end.Token);
        try
        {
            await server.RunAsync(cancellationToken);
        }
        finally
        {
            await end.CancelAsync();
            await following.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>
    /// From this revision of the protocol on, a client gets only the notifications that it listens for.
    /// </summary>
    private static bool HasSessions(string version) => string.CompareOrdinal(version, "2026-07-28") < 0;

    private static Task SendAsync(
        McpServer server, string method, JsonObject data, CancellationToken cancellationToken) =>
        server.SendMessageAsync(new JsonRpcNotification { Method = method, Params = data }, cancellationToken);

    private async ValueTask<EmptyResult> ListenAsync(
        RequestContext<SubscriptionsListenRequestParams> request, CancellationToken cancellationToken)
    {
        var (wanted, granted) = (request.Params.Notifications, new JsonObject());
        var subscription = new Subscription(handlers.Workspace, handlers.Resources.Tree);
        if (wanted.ResourcesListChanged == true)
        {
            subscription.FollowList();
            granted["resourcesListChanged"] = true;
        }

        if (wanted.ResourceSubscriptions is { } uris)
        {
            foreach (var uri in uris)
            {
                await subscription.AddAsync(uri, cancellationToken);
            }

            granted["resourceSubscriptions"] = new JsonArray([.. uris.Select(uri => JsonValue.Create(uri))]);
        }

        await TellAsync(
            NotificationMethods.SubscriptionsAcknowledgedNotification, new() { ["notifications"] = granted });
        await subscription.RunAsync(TellAsync, cancellationToken);
        return new EmptyResult();

        Task TellAsync(string method, JsonObject data)
        {
            var id = request.JsonRpcRequest.Id.Id;
            data["_meta"] = new JsonObject { [MetaKeys.SubscriptionId] = id is long number ? number : $"{id}" };
            return SendAsync(request.Server, method, data, cancellationToken);
        }
    }
}
