using LatticeSql.Server;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Primitives;

namespace LatticeSql;

/// <summary>A page of the dashboard. It is rendered again and pushed to the browser after every change.</summary>
/// <param name="Path">Its address, such as <c>/notes</c>. The rest goes in the query string.</param>
/// <param name="Title">Its name in the navigation.</param>
/// <param name="Component">
/// A Razor component, which can inject a <see cref="PageRequest"/>. A <see cref="LatticeException"/> is shown.
/// </param>
public sealed record DashboardPage(string Path, string Title, Type Component)
{
    /// <summary>Handles a form that is posted to the page, once its token has been checked.</summary>
    public Func<PageRequest, Task<PageOutcome>>? Post { get; init; }

    /// <summary>Values for the component's parameters, by name.</summary>
    public IReadOnlyDictionary<string, object> Parameters { get; init; } = new Dictionary<string, object>();
}

/// <summary>What a form has brought about.</summary>
/// <param name="Message">Shown to the person, unless it is empty.</param>
/// <param name="Location">The page to go to, if it is another.</param>
public sealed record PageOutcome(string Message, string? Location = null);

/// <summary>What a page is rendered for, or what its form has posted.</summary>
public sealed class PageRequest
{
    /// <summary>The name of the hidden field in which a form must post <see cref="Token"/>.</summary>
    public const string TokenField = "token";

    private readonly Workspace _workspace;
    private readonly Dictionary<string, StringValues> _values;

    internal PageRequest(
        Workspace workspace,
        string path,
        Dictionary<string, StringValues> values,
        string token,
        CancellationToken end) =>
        (_workspace, Path, _values, Token, CancellationToken) = (workspace, path, values, token, end);

    /// <summary>The database.</summary>
    public Lattice Db => _workspace.Db;

    /// <summary>The database without its hidden and encrypted values, which is what a page should show.</summary>
    public AgentView View => _workspace.Owner;

    /// <summary>The page's path.</summary>
    public string Path { get; }

    /// <summary>The anti-forgery token.</summary>
    public string Token { get; }

    /// <summary>Cancelled when the browser has gone.</summary>
    public CancellationToken CancellationToken { get; }

    internal string Output => _workspace.Output;

    /// <summary>A value of the query string or of the form, or the empty text.</summary>
    public string this[string name] => All(name) is [var first, ..] ? first : "";

    /// <summary>An address with a query string, from which the empty values are left out.</summary>
    public static string Link(string path, params (string Name, object? Value)[] values) =>
        path + QueryString.Create(
            from value in values
            let text = FormattableString.Invariant($"{value.Value}")
            where text != ""
            select KeyValuePair.Create(value.Name, (string?)text));

    /// <summary>Every value that has a name.</summary>
    public IReadOnlyList<string> All(string name) => [.. _values.GetValueOrDefault(name).OfType<string>()];

    /// <summary>The address of this page with some values replaced.</summary>
    public string With(params (string Name, object? Value)[] changes) => Link(
        Path,
        [
            .. _values.Where(old => changes.All(change => change.Name != old.Key))
                .SelectMany(old => old.Value.Select(value => (old.Key, (object?)value))),
            .. changes,
        ]);

    /// <summary>A value as a whole number from 0 up, or null.</summary>
    public int? Number(string name) => int.TryParse(this[name], out var number) && number >= 0 ? number : null;
}
