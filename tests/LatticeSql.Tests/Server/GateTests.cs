using System.Net;
using System.Net.WebSockets;

namespace LatticeSql.Tests.Server;

public sealed class GateTests
{
    private const string Token = "a-token-for-these-tests";

    [Theory]
    [InlineData("/", "Host", "other.example")]
    [InlineData("/mcp", "Host", "localhost.other.example")]
    [InlineData("/", "Origin", "http://other.example")]
    [InlineData("/mcp", "Origin", "http://127.0.0.1:1")]
    [InlineData("/mcp", "Origin", "null")]
    public async Task Another_host_or_origin_is_refused(string path, string header, string value)
    {
        await using var served = await Served.StartAsync();
        served.Http.DefaultRequestHeaders.Add(header, value);

        Assert.Equal(HttpStatusCode.Forbidden, (await served.Http.GetAsync(path)).StatusCode);
    }

    [Fact]
    public async Task A_socket_from_another_origin_is_refused()
    {
        await using var served = await Served.StartAsync();

        var error = await Assert.ThrowsAsync<WebSocketException>(
            () => served.OpenLiveAsync("/", origin: "http://other.example"));

        Assert.Contains("403", error.Message);
    }

    [Fact]
    public async Task A_form_needs_its_token()
    {
        await using var served = await Served.StartAsync();

        var forged = await served.SubmitAsync("/row?table=task&key=1", ("do", "delete"), ("token", "guessed"));

        Assert.Equal(HttpStatusCode.Forbidden, forged.StatusCode);
        Assert.StartsWith("default-src 'none'", forged.Headers.GetValues("Content-Security-Policy").Single());
        Assert.NotNull(await served.Project.Db.Table("task").GetAsync(1));
    }

    [Fact]
    public async Task With_a_token_clients_send_it_and_people_sign_in()
    {
        await using var served = await Served.StartAsync(new() { Token = Token });
        Assert.DoesNotContain("Fix login", await served.PageAsync("/table?table=task"));
        await Assert.ThrowsAsync<WebSocketException>(() => served.OpenLiveAsync("/"));
        Assert.Equal(HttpStatusCode.Unauthorized, (await served.SubmitAsync("/sign-in", ("secret", "x"))).StatusCode);

        await served.SubmitAsync("/sign-in", ("secret", Token));
        Assert.Contains("Fix login", await served.PageAsync("/table?table=task"));
        Assert.Equal(HttpStatusCode.Unauthorized, (await served.Http.PostAsync("/mcp", null)).StatusCode);

        served.Http.DefaultRequestHeaders.Authorization = new("Bearer", Token);
        await using var client = await served.ConnectAsync();
        Assert.NotEmpty(await client.ListToolsAsync());
    }

    [Fact]
    public async Task An_address_that_others_reach_needs_a_token()
    {
        await using var project = await Office.OpenAsync();

        var error = await Assert.ThrowsAsync<LatticeException>(
            () => LatticeServer.StartAsync(project.Db, new() { Host = IPAddress.Any }));

        Assert.Contains("LATTICE_TOKEN", error.Message);
    }
}
