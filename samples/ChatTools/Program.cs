// Lattice's tools in the hands of any IChatClient. OPENAI_BASE_URL and OPENAI_API_KEY say where the model is.
// In samples/team, run: dotnet run --project ../ChatTools -- MODEL "Close my login task"
using System.ClientModel;
using LatticeSql;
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
using var chat = openAI.GetChatClient(model).AsIChatClient().AsBuilder().UseFunctionInvocation().Build();

await using var db = await Lattice.FromConfig("lattice.config.yml").OpenAsync();
var tools = LatticeTools.Create(db, db.View(new ViewOptions { Entity = "builder" }));

var response = await chat.GetResponseAsync(request, new ChatOptions { Tools = [.. tools] });
Console.WriteLine(response.Text);
return 0;
