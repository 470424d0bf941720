// A Microsoft Agent Framework agent that starts each run with its context. The model is found as in ChatTools.
// In samples/team, run: dotnet run --project ../AgentMemory -- MODEL "What should I do next?"
using System.ClientModel;
using LatticeSql;
using Microsoft.Agents.AI;
using Microsoft.Extensions.AI;
using OpenAI;

if (args is not [var model, var request])
{
    await Console.Error.WriteLineAsync("Give a model's name, and what to ask of it.");
    return 1;
}

var endpoint = new Uri(Environment.GetEnvironmentVariable("OPENAI_BASE_URL") ?? "https://api.openai.com/v1");
var key = new ApiKeyCredential(Environment.GetEnvironmentVariable("OPENAI_API_KEY") ?? "none");
var openAI = new OpenAIClient(key, new OpenAIClientOptions { Endpoint = endpoint });
using var chat = openAI.GetChatClient(model).AsIChatClient();

await using var db = await Lattice.FromConfig("lattice.config.yml").OpenAsync();
var memory = new LatticeContextProvider(db, new ViewOptions { Entity = "builder" }) { Budget = 2000 };

var agent = new ChatClientAgent(chat, new ChatClientAgentOptions { AIContextProviders = [memory] });
Console.WriteLine(await agent.RunAsync(request));
return 0;
