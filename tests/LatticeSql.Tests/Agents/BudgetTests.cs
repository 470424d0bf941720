using Microsoft.Extensions.AI;

namespace LatticeSql.Tests.Agents;

public class BudgetTests
{
    /// <summary>A call of <see cref="Dear"/> costs 10 cents.</summary>
    private const string Prices = "models: { default: dear, prices: { dear: { input: 1, output: 0 } } }\n";

    [Fact]
    public async Task Tasks_over_budget_wait_say_why_and_go_on_next_month()
    {
        await using var crew =
            await OpenAsync("agents: [{ slug: ann, budgetMonthlyCents: 25 }, { slug: bob }]", new Dear());
        for (var i = 0; i < 5; i++)
        {
            await crew.AddAsync("work");
        }

        Assert.Equal("ok", (await crew.DoAsync("unbound", "bob")).Result);

        var waiting = await crew.Tasks.ListAsync(new() { Status = TaskState.Todo });
        Assert.Equal(2, waiting.Count);
        Assert.StartsWith("The monthly budget is used up. 'ann' has spent $0.30 of $0.25.", waiting[0].Waiting);
        Assert.Equal((1, 1), (crew.Count("budget.warning"), crew.Count("budget.exceeded")));
        Assert.Equal(20, crew.Events.OfType<BudgetWarning>().Single().Budget.SpentCents);
        Assert.False(await crew.Runtime.Budgets.CanSpendAsync("ann"));

        crew.Clock.Advance(TimeSpan.FromDays(31));
        await crew.WorkAsync();

        Assert.Equal(6, crew.Count("task.done"));
        Assert.Equal(new BudgetUse("ann", 20, 25), await crew.Runtime.Budgets.GetAsync("ann"));
    }

    [Fact]
    public async Task Calls_in_flight_on_all_workers_count_against_the_global_budget()
    {
        var (model, slugs) = (new Dear(), Enumerable.Range(0, 6).Select(number => $"a{number}").ToList());
        var agents = string.Join(", ", slugs.Select(slug => $"{slug}: {{}}"));
        await using var crew =
            await OpenAsync($"budget: {{ globalMonthlyCents: 35 }}\nagents: {{ {agents} }}", model, isRealTime: true);
        foreach (var slug in slugs.Concat(slugs))
        {
            await crew.AddAsync("work", slug);
        }

        var other = await crew.AnotherAsync(new() { Providers = [ModelProvider.From(model)] });
        await Task.WhenAll(crew.WorkAsync(), other.RunUntilIdleAsync());

        Assert.Equal((4, 40), (model.Calls, (await crew.Runtime.Budgets.GetAsync()).SpentCents));
        Assert.Equal(8, await crew.Tasks.CountAsync(new() { Status = TaskState.Todo }));
        Assert.Equal(1, crew.Count("budget.exceeded"));
    }

    [Fact]
    public async Task A_model_without_a_price_is_not_called_under_a_budget()
    {
        var model = new Dear();
        await using var crew = await OpenAsync("", model);
        await crew.Runtime.Agents.RegisterAsync(new("ann") { Model = "unknown", BudgetMonthlyCents = 100 });

        var task = await crew.DoAsync("work", retries: 3);

        Assert.Equal((TaskState.Failed, 0), (task.Status, model.Calls));
        Assert.Contains("models.prices", task.Error);
        await Assert.ThrowsAsync<LatticeException>(() => crew.Runtime.Budgets.RecordAsync("ann", "unknown", new(1, 1)));
    }

    [Fact]
    public async Task Small_calls_add_up()
    {
        await using var crew = await Crew.OpenAsync();

        for (var i = 0; i < 20; i++)
        {
            Assert.Equal(
                0.0000075m, await crew.Runtime.Budgets.RecordAsync("ann", "gpt-4o-mini", new(0, 0) { CacheRead = 1 }));
        }

        Assert.Equal(0.00015m, (await crew.Runtime.Budgets.GetAsync()).SpentCents);
    }

    private static Task<Crew> OpenAsync(string yaml, Dear model, bool isRealTime = false) =>
        Crew.OpenAsync(Prices + yaml, new() { Providers = [ModelProvider.From(model)] }, isRealTime);

    /// <summary>It reports far more tokens than any estimate from the prompt would.</summary>
    private sealed class Dear : IChatClient
    {
        private int _calls;

        public int Calls => _calls;

        public async Task<ChatResponse> GetResponseAsync(
            IEnumerable<ChatMessage> messages,
            ChatOptions? options = null,
            CancellationToken cancellationToken = default)
        {
            Interlocked.Increment(ref _calls);
            await Task.Delay(30, cancellationToken);
            return new(new ChatMessage(ChatRole.Assistant, "ok")) { Usage = new() { InputTokenCount = 100_000 } };
        }

        public IAsyncEnumerable<ChatResponseUpdate> GetStreamingResponseAsync(
            IEnumerable<ChatMessage> messages, ChatOptions? options = null,
            CancellationToken cancellationToken = default) =>
            throw new NotSupportedException();

        public object? GetService(Type serviceType, object? serviceKey = null) => null;

        public void Dispose()
        {
        }
    }
}
