using System.Text.Json;
using LatticeSql.Server.Dashboard.Pages;
using LatticeSql.Server.Web;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Primitives;

namespace LatticeSql.Server.Dashboard;

/// <summary>Hands each of the dashboard's requests to an asset, a page, a form's handler or the live socket.</summary>
internal sealed class Site(Workspace workspace, Gate gate, IServiceProvider services, CancellationToken stopping)
{
    private static readonly DashboardPage SignInPage = new("/sign-in", "Sign in", typeof(SignIn));

    private readonly PageRenderer _renderer = new(workspace, services);

    public async Task ServeAsync(HttpContext http)
    {
        var (request, path) = (http.Request, http.Request.Path.Value ?? "/");
        var isPost = HttpMethods.IsPost(request.Method);
        if (!isPost && !HttpMethods.IsGet(request.Method) && !HttpMethods.IsHead(request.Method))
        {
            await Gate.RefuseAsync(http, StatusCodes.Status405MethodNotAllowed, "Use GET or POST.");
        }
        else if (!isPost && Bundle.Find(path) is { } asset)
        {
            await asset.SendAsync(http);
        }
        else if (!gate.IsSignedIn(http))
        {
            await SignInAsync(http, isPost && path == SignInPage.Path && request.HasFormContentType);
        }
        else if (path == "/live" && http.WebSockets.IsWebSocketRequest)
        {
            await PushAsync(http);
        }
        else if (isPost)
        {
            await PostAsync(http, path);
        }
        else if (path == "/" && _renderer.Find(path) is null && workspace.Options.Pages is [var first, ..])
        {
            Redirect(http, first.Path);
        }
        else
        {
            await SendAsync(http, await _renderer.RenderAsync(Request(path, request.Query, http.RequestAborted)));
        }
    }

    private static Task SendAsync(HttpContext http, RenderedPage page)
    {
        http.Response.StatusCode = page.Status;
        http.Response.ContentType = "text/html; charset=utf-8";
        return http.Response.WriteAsync(page.Document, http.RequestAborted);
    }

    private static void Redirect(HttpContext http, string location)
    {
        http.Response.StatusCode = StatusCodes.Status303SeeOther;
        http.Response.Headers.Location = location;
    }

    private PageRequest Request(
        string path, IEnumerable<KeyValuePair<string, StringValues>> values, CancellationToken cancellationToken) =>
        new(workspace, path, new(values), gate.FormToken, cancellationToken);

    private async Task SignInAsync(HttpContext http, bool isAttempt)
    {
        if (isAttempt && gate.TrySignIn(http, (await http.Request.ReadFormAsync(http.RequestAborted))["secret"]))
        {
            Redirect(http, "/");
            return;
        }

        http.Response.Headers.WWWAuthenticate = "Bearer";
        await SendAsync(http, await _renderer.RenderSignInAsync(SignInPage, hasFailed: isAttempt));
    }

    private async Task PushAsync(HttpContext http)
    {
        var address = $"{http.Request.Query["page"]}".Split('?', 2);
        var query = QueryHelpers.ParseQuery(address.ElementAtOrDefault(1));
        using var socket = await http.WebSockets.AcceptWebSocketAsync();
        await new LiveSocket(workspace, socket).RunAsync(
            end => _renderer.RenderAsync(Request(address[0], query, end)), $"{http.Request.Query["seen"]}", stopping);
    }

    private async Task PostAsync(HttpContext http, string path)
    {
        var form = http.Request.HasFormContentType
            ? await http.Request.ReadFormAsync(new() { ValueCountLimit = 8192 }, http.RequestAborted)
            : FormCollection.Empty;
        if (!Gate.Same(form[PageRequest.TokenField], gate.FormToken))
        {
            const string Why = "This form is not from this server, or is from before its restart. Load the page again.";
            await Gate.RefuseAsync(http, StatusCodes.Status403Forbidden, Why);
            return;
        }

        if ((path == Board.Path ? workspace.Board.PostAsync : _renderer.Find(path)?.Post) is not { } post)
        {
            await Gate.RefuseAsync(http, StatusCodes.Status404NotFound, "This page takes no forms.");
            return;
        }

        try
        {
            await AnswerAsync(http, await post(Request(path, form, http.RequestAborted)));
            workspace.Changed.Beat();
        }
        catch (LatticeException error)
        {
            await Gate.RefuseAsync(http, StatusCodes.Status422UnprocessableEntity, error.Message);
        }
    }

    private static Task AnswerAsync(HttpContext http, PageOutcome outcome)
    {
        if (http.Request.Headers.Accept == "application/json")
        {
            return http.Response.WriteAsJsonAsync(outcome, JsonSerializerOptions.Web, http.RequestAborted);
        }

        // Without the script, a form is a plain one.
        var isFromHere = Uri.TryCreate(http.Request.Headers.Referer, UriKind.Absolute, out var from)
            && !from.PathAndQuery.StartsWith("//", StringComparison.Ordinal);
        Redirect(http, outcome.Location ?? (isFromHere ? from!.PathAndQuery : "/"));
        return Task.CompletedTask;
    }
}
