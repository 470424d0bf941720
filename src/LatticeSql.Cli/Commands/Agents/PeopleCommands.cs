using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands.Agents;

internal static class PeopleCommands
{
    private static readonly Argument<string> User = new("user") { Description = "Their id or email address." };
    private static readonly Argument<string> Name = new("name") { Description = "What they are called." };
    private static readonly Argument<string> Agent = new("agent") { Description = "The agent's slug." };
    private static readonly Argument<string> Channel = new("channel") { Description = "Such as slack." };
    private static readonly Argument<string> Peer = new("peer") { Description = "Their id on that channel." };
    private static readonly Option<string> Email = Flags.Text("--email", "address", "Their address.");
    private static readonly Option<string> Role = Flags.Text("--role", "role", "Their role.");
    private static readonly Option<string> Org = Flags.Text("--org", "org", "Their organization.");

    public static Command Users() => new("user", "The people whom agents talk to.")
    {
        new Command("list", "Show the users with their identities.") { Role, Org }.OnRuntime(ListAsync),
        new Command("add", "Add a user, and print their id.") { Name, Email, Role, Org }.OnRuntime(AddAsync),
        new Command("link", "Say that an id on a channel is a user's.")
        {
            User,
            Channel,
            Peer,
        }.OnRuntime((call, token) =>
            call.DoneAsync(call.Runtime.Users.LinkAsync(call[User], new(call[Channel], call[Peer], true),
                token), "Linked.")),
        new Command("remove", "Remove a user.") { User }.OnRuntime(
            (call, token) => call.DoneAsync(call.Runtime.Users.RemoveAsync(call[User], token), "Removed.")),
    };

    public static Command Conversations() => new("conversation", "State for each agent, channel and peer.")
    {
        new Command("show", "Print its state.") { Agent, Channel, Peer }.OnRuntime(ShowAsync),
        new Command("save", "Store standard input as its state.")
        {
            Agent,
            Channel,
            Peer,
        }.OnRuntime(async (call, token) =>
            await call.DoneAsync(call.Runtime.Conversations.SaveAsync(KeyOf(call), await In.TextAsync(token),
                token), "Saved.")),
        new Command("clear", "Forget it.") { Agent, Channel, Peer }.OnRuntime((call, token) =>
            call.DoneAsync(call.Runtime.Conversations.ClearAsync(KeyOf(call), cancellationToken: token), "Cleared.")),
    };

    private static ConversationKey KeyOf(RuntimeCall call) => new(call[Agent], call[Channel], call[Peer]);

    private static async Task ShowAsync(RuntimeCall call, CancellationToken cancellationToken)
    {
        var found = await call.Runtime.Conversations.FindAsync(KeyOf(call), cancellationToken)
            ?? throw new LatticeException("Nothing is saved for that agent, channel and peer. Check the three.");
        await call.PrintAsync(new { state = found.State, saves = found.Saves, updatedAt = found.UpdatedAt }, () =>
        {
            Out.Document(found.State);
            return Task.CompletedTask;
        });
    }

    private static async Task AddAsync(RuntimeCall call, CancellationToken cancellationToken)
    {
        var parsed = call.Parsed;
        var user = new RuntimeUser(call[Name])
        {
            Email = parsed.GetValue(Email),
            Role = parsed.GetValue(Role),
            Org = parsed.GetValue(Org),
        };
        var id = (await call.Runtime.Users.AddAsync(user, cancellationToken)).Id;
        await call.PrintAsync(new { id }, () => call.DoneAsync(Task.CompletedTask, id));
    }

    private static async Task ListAsync(RuntimeCall call, CancellationToken cancellationToken)
    {
        List<object> rows = [];
        var users = call.Runtime.Users;
        foreach (var user in await users.ListAsync(
            call.Parsed.GetValue(Role), call.Parsed.GetValue(Org), cancellationToken))
        {
            var known =
                (await users.IdentitiesAsync(user.Id, cancellationToken)).Select(id => $"{id.Channel}:{id.ExternalId}");
            var identities = call.WantsJson ? known : (object)string.Join(", ", known);
            rows.Add(new
            {
                id = user.Id,
                name = user.Name,
                email = user.Email,
                role = user.Role,
                org = user.Org,
                identities
            });
        }

        await call.PrintAsync(rows);
    }
}
