using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace LatticeSql.Tests.Hosting;

public sealed class HostTests
{
    [Fact]
    public async Task Health_is_degraded_while_the_config_is_broken()
    {
        await using var project = await Office.OpenAsync();
        using var host = Build(project.Folder);
        var health = host.Services.GetRequiredService<HealthCheckService>();
        await host.StartAsync();
        Assert.Equal("- Fix login", project["agents/builder/TASKS.md"]);
        Assert.Equal(HealthStatus.Healthy, (await health.CheckHealthAsync()).Status);

        project.Configure("entitys: {}");
        await Team.UntilAsync(async () => (await health.CheckHealthAsync()).Status == HealthStatus.Degraded);
        Assert.Contains("entitys", (await health.CheckHealthAsync()).Entries["lattice"].Description);

        project.Configure(Office.Config);
        await Team.UntilAsync(async () => (await health.CheckHealthAsync()).Status == HealthStatus.Healthy);
        await host.StopAsync();
    }

    [Fact]
    public async Task A_mistake_in_the_config_keeps_the_host_from_starting()
    {
        using var folder = new TempFolder();
        folder.Write("lattice.config.yml", "db: app.db\nentitys: {}");
        using var host = Build(folder);

        var error = await Assert.ThrowsAnyAsync<LatticeException>(() => host.StartAsync());

        Assert.Contains("lattice.config.yml:2", error.Message);
    }

    private static IHost Build(TempFolder folder)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = folder.Root });
        builder.Services.AddLattice(options => options.Interval = TimeSpan.FromMilliseconds(20));
        return builder.Build();
    }
}
