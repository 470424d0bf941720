using LatticeSql.Agents.Storage;

namespace LatticeSql.Agents.Config;

/// <summary>
/// Makes the stored agents, workflows and schedules follow the config. Those that code has registered stay.
/// </summary>
internal sealed class ConfigSync(AgentRuntime runtime, RuntimeConfig config, CancellationToken cancellationToken)
{
    public async Task RunAsync()
    {
        // A program that only adds tasks has no say in what the workers' config has put there.
        if (!config.Root.ConfiguresAgents() || runtime.Db.Options.ReadOnly || (await StepsAsync()).Count == 0)
        {
            return;
        }

        await runtime.Store.WriteAsync(
            async () =>
            {
                foreach (var step in await StepsAsync())
                {
                    await step();
                }
            },
            cancellationToken);
    }

    private async Task<List<Func<Task>>> StepsAsync() =>
    [
        .. await StepsAsync(runtime.Agents.Table, config.Agents, runtime.Agents.PutAsync, runtime.Agents.RemoveAsync),
        .. await StepsAsync(
            runtime.Workflows.Table, config.Workflows, runtime.Workflows.PutAsync, runtime.Workflows.RemoveAsync),
        .. await StepsAsync(
            runtime.Schedules.Table, config.Schedules, runtime.Schedules.PutAsync, runtime.Schedules.RemoveAsync),
    ];

    private async Task<IEnumerable<Func<Task>>> StepsAsync<T>(
        DefinitionTable<T> table,
        Dictionary<string, Placed<T>> configured,
        Func<T, bool, CancellationToken, Task> put,
        Func<string, CancellationToken, Task> remove)
    {
        var stored = await table.ConfiguredAsync(cancellationToken);
        var changed = configured.Where(pair => stored.GetValueOrDefault(pair.Key) != Stored.Json(pair.Value.Value));
        return changed.Select(pair => Putting(pair.Value)).Concat(stored.Keys.Except(configured.Keys).Select(Removing));

        Func<Task> Putting(Placed<T> placed) =>
            () => placed.Place.BlameAsync(() => put(placed.Value, true, cancellationToken));

        Func<Task> Removing(string slug) => () => remove(slug, cancellationToken);
    }
}
