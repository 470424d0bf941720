using System.Net;
using System.Text.Encodings.Web;
using System.Text.Unicode;
using LatticeSql.Server.Dashboard.Pages;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;

namespace LatticeSql.Server.Dashboard;

/// <summary>A page's body, which is what a socket pushes, and the document around it.</summary>
internal sealed record RenderedPage(int Status, string Title, string Body)
{
    public string Version { get; } = $"{Bundle.Version}-{Digest.Of(Body)}";

    public string Document => $"""
        <!doctype html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{WebUtility.HtmlEncode(Title)} · Lattice</title>
        <link rel="icon" href="{Bundle.Folder}icon.svg">
        <link rel="stylesheet" href="{Bundle.Folder}frame.css">
        <link rel="stylesheet" href="{Bundle.Folder}parts.css">
        <script src="{Bundle.Folder}theme.js"></script>
        <script type="module" src="{Bundle.Folder}main.js"></script>
        </head>
        <body>
        <div id="app" data-version="{(Status == StatusCodes.Status401Unauthorized ? "" : Version)}">{Body}</div>
        <div id="toasts" role="status" aria-live="polite"></div>
        </body>
        </html>
        """;
}

/// <summary>Renders a page's component inside the frame, or else what kept it from being rendered.</summary>
internal sealed class PageRenderer(Workspace workspace, IServiceProvider services)
{
    private readonly DashboardPage[] _listed = workspace.Options.IsBare ? [.. workspace.Options.Pages] :
    [
        new("/", "Overview", typeof(Overview)),
        new("/activity", "Activity", typeof(Activity)) { Post = Forms.UndoAsync },
        new("/files", "Files", typeof(Files)),
        new("/refused", "Refused", typeof(Refused)),
        new("/conflicts", "Conflicts", typeof(Conflicts)) { Post = Forms.SettleAsync },
        .. workspace.Options.Pages,
    ];

    private readonly DashboardPage[] _ofTables = workspace.Options.IsBare ? [] :
    [
        new("/table", "Rows", typeof(Rows)),
        new("/row", "Row", typeof(RowPage)) { Post = RowForm.PostAsync },
    ];

    public static void AddServices(IServiceCollection services, Workspace workspace) => services
        .AddSingleton(workspace)
        .AddSingleton(HtmlEncoder.Create(UnicodeRanges.All))
        .AddScoped<Current>()
        .AddScoped(scope => scope.GetRequiredService<Current>().Request!);

    public DashboardPage? Find(string path) => _listed.Concat(_ofTables).FirstOrDefault(page => page.Path == path);

    public async Task<RenderedPage> RenderAsync(PageRequest request)
    {
        if (Find(request.Path) is not { } page)
        {
            return await FrameAsync(StatusCodes.Status404NotFound, "There is no such page.");
        }

        try
        {
            var title = _ofTables.Contains(page) && request["table"] is not "" and var table ? table : page.Title;
            var body = await RenderAsync(typeof(Frame), request, ("Pages", _listed), ("Page", page));
            return new RenderedPage(StatusCodes.Status200OK, title, body);
        }
        catch (LatticeException error)
        {
            var status = error.IsTransient ? StatusCodes.Status503ServiceUnavailable : StatusCodes.Status400BadRequest;
            return await FrameAsync(status, error.Message);
        }

        async Task<RenderedPage> FrameAsync(int status, string problem) => new(
            status, "Not shown", await RenderAsync(typeof(Frame), request, ("Pages", _listed), ("Problem", problem)));
    }

    public async Task<RenderedPage> RenderSignInAsync(DashboardPage page, bool hasFailed) => new(
        StatusCodes.Status401Unauthorized,
        page.Title,
        await RenderAsync(page.Component, null, ("HasFailed", hasFailed)));

    private async Task<string> RenderAsync(Type component, PageRequest? request, params (string, object?)[] parameters)
    {
        await using var scope = services.CreateAsyncScope();
        scope.ServiceProvider.GetRequiredService<Current>().Request = request;
        await using var renderer = new HtmlRenderer(scope.ServiceProvider, NullLoggerFactory.Instance);
        var given = ParameterView.FromDictionary(parameters.ToDictionary());
        return await renderer.Dispatcher.InvokeAsync(
            async () => (await renderer.RenderComponentAsync(component, given)).ToHtmlString());
    }

    private sealed class Current
    {
        public PageRequest? Request { get; set; }
    }
}
