// A web app whose writes show in its agents' files, with a health check, traces and metrics.
// Run it with: dotnet run --project samples/Hosted -- --Lattice:Config=../team/lattice.config.yml
using LatticeSql;
using OpenTelemetry.Metrics;
using OpenTelemetry.Trace;

var builder = WebApplication.CreateBuilder(args);
builder.Services.AddLattice(options => builder.Configuration.Bind("Lattice", options));
builder.Services.AddOpenTelemetry()
    .WithTracing(traces => traces.AddSource(LatticeServices.TelemetryName).AddConsoleExporter())
    .WithMetrics(metrics => metrics.AddMeter(LatticeServices.TelemetryName).AddConsoleExporter());

var app = builder.Build();
app.MapHealthChecks("/health");
app.MapPost(
    "/agents/{agent}/tasks",
    (Lattice db, string agent, string title) => db.Table("task").InsertAsync(new { agent_id = agent, title }));
await app.RunAsync();
