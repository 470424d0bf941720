using System.Text;
using System.Text.Json.Nodes;
using LatticeSql.Agents.Storage;

namespace LatticeSql.Agents.Models;

/// <summary>Judges a vendor's refusals below its SDK, since the SDKs' exceptions differ and lack the headers.</summary>
internal sealed class ProviderHandler(string? key) : DelegatingHandler(ServiceReply.Handler)
{
    private static readonly string[] OutOfCredit = ["insufficient_quota", "enforced_spend_limit_reached"];

    protected override async Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request, CancellationToken cancellationToken)
    {
        var host = request.RequestUri!.Authority;
        var response =
            await ServiceReply.ReceiveAsync(host, base.SendAsync(request, cancellationToken), cancellationToken);
        if (response.IsSuccessStatusCode)
        {
            return response;
        }

        using (response)
        {
            throw Refusal(new(host, response, await response.Content.ReadAsByteArrayAsync(cancellationToken)));
        }
    }

    private static string MessageIn(JsonObject? body) =>
        (body?["error"] is JsonObject error ? error["message"] : body?["error"]) is JsonValue text ? $"{text}" : "";

    private ServiceException Refusal(ServiceReply reply)
    {
        var status = reply.Status;
        var isOutOfCredit = status == 402 || OutOfCredit.Any(Encoding.UTF8.GetString(reply.Body.Span).Contains);

        // The refusal of a key may quote a part of it, which no search for the whole would find.
        var said = status == 401 ? "" : MessageIn(reply.Json);
        said = Stored.Brief(string.IsNullOrEmpty(key) ? said : said.Replace(key, "[key]"))!.TrimEnd('.');
        var remedy = isOutOfCredit ? " Its quota is used up; add credit there."
            : status is 401 or 403 ? " Check the provider's apiKey."
            : status is 404 or (>= 300 and < 400) ? " Check the model's name and the provider's baseUrl."
            : "";
        return reply.Refusal(
            $"{reply.Host} answered {status}{(said == "" ? "" : ": ")}{said}.{remedy}",
            !isOutOfCredit && (bool.TryParse(reply.Header("x-should-retry"), out var advice)
                ? advice
                : status is 408 or 409 or 429 or >= 500));
    }
}
