using System.Text;
using System.Text.Json;
using LatticeSql.Agents.Budgets;
using LatticeSql.Agents.Models;
using LatticeSql.Agents.Storage;
using Microsoft.Extensions.AI;

namespace LatticeSql.Agents.Execution;

/// <summary>One request to one model: held against the budgets, bounded in time, priced and transcribed.</summary>
internal sealed class ModelCall(RunScope scope, List<ChatMessage> messages, ChatOptions? options)
{
    /// <summary>The longest prompt that any model takes.</summary>
    private const int LargestWindow = 1_000_000;

    /// <summary>For what a vendor wraps around the messages and the tools.</summary>
    private const int FramingTokens = 1000;

    private int MostOutput => options?.MaxOutputTokens ?? scope.Options.Runs.MaxOutputTokens;

    public static string Spell(FunctionCallContent call) =>
        JsonSerializer.Serialize(call.Arguments, Stored.Plain);

    /// <exception cref="ServiceException">Whatever the model or its SDK has done wrong.</exception>
    public async Task<ChatResponse> AskAsync(RoutedModel model, CancellationToken cancellationToken)
    {
        var price = PriceOf(model);
        var (most, blind) = (Cents(MostInput()), Cents(LargestWindow));
        var (key, _) = await scope.OpenCallAsync(model.Name, most, blind, cancellationToken);
        List<Charge>? charges = price is null ? [new(model.Name, new(0, 0), null)] : null;
        try
        {
            var response = await SendAsync(model, cancellationToken);
            if (model.Provider.UsageOf(response) is { IsPlausible: true } usage)
            {
                charges = [new(model.Name, usage, price?.CentsFor(usage))];
            }

            Transcribe(model, response);
            return response;
        }
        catch (Exception error) when (!cancellationToken.IsCancellationRequested)
        {
            var failure = ServiceException.In(error)
                ?? new ServiceException($"Its answer is of no use: {Stored.Brief(error.Message)}", error)
                {
                    IsTransient = true,
                };
            charges = failure.Status is null ? charges : [];
            scope.Transcript.Add(TranscriptKind.Error, model.Name, failure.Message);
            throw failure;
        }
        finally
        {
            await scope.CloseCallAsync(key, charges, cancellationToken);
        }

        decimal Cents(long input) => price?.CentsFor(new(input, MostOutput)) ?? 0;
    }

    private static string TextOf(AIContent content) => content switch
    {
        FunctionCallContent call => Spell(call),
        FunctionResultContent result => $"{result.Result}",
        _ => content.ToString() ?? "",
    };

    private ModelPrice? PriceOf(RoutedModel model)
    {
        try
        {
            return scope.Options.PriceFor(scope.Claim.Agent, model.Provider.Name, model.Name);
        }
        catch (LatticeException unpriced)
        {
            throw new ServiceException(unpriced.Message);
        }
    }

    /// <summary>No token is shorter than a byte.</summary>
    private long MostInput() => FramingTokens + messages.SelectMany(message => message.Contents).Select(TextOf)
        .Concat(options?.Tools?.OfType<AIFunction>().Select(tool => tool.Description + tool.JsonSchema) ?? [])
        .Append(options?.Instructions ?? "")
        .Sum(text => (long)Encoding.UTF8.GetByteCount(text));

    private async Task<ChatResponse> SendAsync(RoutedModel model, CancellationToken cancellationToken)
    {
        var asked = options?.Clone() ?? new();
        (asked.ModelId, asked.MaxOutputTokens) = (model.Name, MostOutput);
        var longest = scope.Options.Runs.CallTimeout;
        using var timeout = new CancellationTokenSource(longest, scope.Runtime.Store.Clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(timeout.Token, cancellationToken);
        try
        {
            // A client that ignores its token must not hold the run.
            return await model.Client.GetResponseAsync(messages, asked, either.Token).WaitAsync(either.Token);
        }
        catch (Exception) when (timeout.IsCancellationRequested)
        {
            throw new ServiceException($"It gave no answer within {longest.TotalSeconds} s (runs.callTimeoutSeconds).")
            {
                IsTransient = true,
            };
        }
    }

    private void Transcribe(RoutedModel model, ChatResponse response)
    {
        var calls = response.Messages.SelectMany(message => message.Contents).OfType<FunctionCallContent>().ToList();
        if (response.Text != "")
        {
            scope.Transcript.Add(TranscriptKind.Answer, model.Name, response.Text);
        }

        calls.ForEach(call => scope.Transcript.Add(TranscriptKind.ToolCall, call.Name, Spell(call)));
        var reason = response.FinishReason;
        if (reason == ChatFinishReason.Length || reason == ChatFinishReason.ContentFilter)
        {
            throw new ServiceException(reason == ChatFinishReason.Length
                ? $"Its answer was cut at {MostOutput} tokens, or its window is full. Raise runs.maxOutputTokens."
                : "It has refused to answer.");
        }

        // After tools, a model may have nothing to add. Before any, silence is no answer.
        if (response.Text == "" && calls.Count == 0
            && !(reason == ChatFinishReason.Stop && messages[^1].Role == ChatRole.Tool))
        {
            throw new ServiceException("Its answer is empty.") { IsTransient = true };
        }
    }
}
