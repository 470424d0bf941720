namespace LatticeSql.Tests.Agents;

public sealed class HookTests
{
    [Fact]
    public async Task Handlers_run_by_priority_through_filters_and_past_each_others_errors()
    {
        var (hooks, calls) = (new HookBus(), new List<string>());
        hooks.Error += (_, error) => calls.Add(error.Message);
        hooks.On<Ping>(_ => Note("late"), priority: 90);
        hooks.On<Ping>(_ => throw new IOException("broken"), priority: 10);
        hooks.On("ping", _ => Note("named"));
        hooks.On<Ping>(_ => Note("filtered"), filter: ping => ping.Number == 2);
        hooks.On<RuntimeEvent>(_ => Note("any"));
        hooks.On<TaskCreated>(_ => Note("other type"));
        hooks.On("pong", _ => Note("other name"));
        hooks.On<Ping>(_ => Note("removed")).Dispose();

        await hooks.FireAsync(new Ping(1));

        Assert.Equal(["A handler of 'ping' failed: broken", "named", "any", "late"], calls);

        Task Note(string call)
        {
            calls.Add(call);
            return Task.CompletedTask;
        }
    }

    private sealed record Ping(int Number) : RuntimeEvent("ping");
}
