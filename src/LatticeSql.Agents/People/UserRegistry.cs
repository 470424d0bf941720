using LatticeSql.Agents.Storage;

namespace LatticeSql;

/// <summary>A person, under whatever names the channels know them.</summary>
/// <param name="Name">What they are called.</param>
public sealed record RuntimeUser(string Name)
{
    /// <summary>Made up when they are added.</summary>
    public string Id { get; init; } = "";

    /// <summary>No two users have the same, in any case.</summary>
    public string? Email { get; init; }

    /// <summary>Their role, in your own words.</summary>
    public string? Role { get; init; }

    /// <summary>Their organization.</summary>
    public string? Org { get; init; }
}

/// <summary>What one channel calls a user.</summary>
/// <param name="Channel">The channel, such as <c>slack</c>.</param>
/// <param name="ExternalId">Their id there.</param>
/// <param name="IsVerified">Whether you have made sure that it is them.</param>
public sealed record UserIdentity(string Channel, string ExternalId, bool IsVerified = false);

/// <summary>The people whom agents talk to. No file, pack or tool shows them.</summary>
public sealed class UserRegistry
{
    private readonly RuntimeStore _store;

    internal UserRegistry(RuntimeStore store) => _store = store;

    private Table<RuntimeUser> Users => _store.Db.Table<RuntimeUser>(Tables.User);

    private Table<UserIdentity> Identities => _store.Db.Table<UserIdentity>(Tables.Identity);

    /// <summary>Adds a user, and returns them with their id.</summary>
    public Task<RuntimeUser> AddAsync(RuntimeUser user, CancellationToken cancellationToken = default) =>
        _store.WriteAsync(
        async () =>
        {
            var row = await RowOfAsync(user with { Id = Stored.NewId() }, cancellationToken);
            var added = await Users.InsertReturningAsync(row.With("created_at", _store.Now), cancellationToken);
            await _store.RecordAsync(new UserCreated(added), cancellationToken);
            return added;
        },
        cancellationToken);

    /// <summary>Replaces the user with the same id.</summary>
    public Task UpdateAsync(RuntimeUser user, CancellationToken cancellationToken = default) => _store.WriteAsync(
        async () =>
        {
            await RequireAsync(user.Id, cancellationToken);
            await Users.UpdateAsync(user.Id, await RowOfAsync(user, cancellationToken), cancellationToken);
        },
        cancellationToken);

    /// <summary>Soft-deletes a user, which frees their address and their identities.</summary>
    public Task RemoveAsync(string id, CancellationToken cancellationToken = default) => _store.WriteAsync(
        async () =>
        {
            id = (await RequireAsync(id, cancellationToken)).Id;
            await Users.UpdateAsync(id, new { deleted_at = _store.Now, email_key = (string?)null }, cancellationToken);
            await Identities.UnlinkAsync(new { user_id = id }, cancellationToken);
        },
        cancellationToken);

    /// <summary>The user with an id or an email address, or null.</summary>
    public async Task<RuntimeUser?> FindAsync(string idOrEmail, CancellationToken cancellationToken = default) =>
        await Users.GetByNaturalKeyAsync("id", idOrEmail, cancellationToken)
        ?? await Users.GetByNaturalKeyAsync("email_key", KeyOf(idOrEmail), cancellationToken);

    /// <summary>The users by name: all, or those with a role or in an organization.</summary>
    public Task<IReadOnlyList<RuntimeUser>> ListAsync(
        string? role = null, string? org = null, CancellationToken cancellationToken = default)
    {
        var query = role is null ? Query.All : Query.All.Where(new { role });
        return Users.QueryAsync(
            (org is null ? query : query.Where(new { org })).Live().OrderBy("name"), cancellationToken);
    }

    /// <summary>The user who has an identity. On first contact they are added, under a name or else that id.</summary>
    public Task<RuntimeUser> ResolveAsync(
        string channel, string externalId, string? name = null, CancellationToken cancellationToken = default) =>
        _store.WriteAsync(
            async () =>
            {
                var known = await _store.Db.Table(Tables.Identity).GetAsync((channel, externalId), cancellationToken);
                if (known is not null)
                {
                    return await RequireAsync(known.Text("user_id"), cancellationToken);
                }

                var user = await AddAsync(new(string.IsNullOrWhiteSpace(name) ? externalId : name), cancellationToken);
                await LinkAsync(user.Id, new(channel, externalId), cancellationToken);
                return user;
            },
            cancellationToken);

    /// <summary>Gives a user an identity, which is taken from whoever had it.</summary>
    public Task LinkAsync(string id, UserIdentity identity, CancellationToken cancellationToken = default) =>
        _store.WriteAsync(
        async () =>
        {
            var user = await RequireAsync(id, cancellationToken);
            await Identities.UpsertAsync(Row.From(identity).With("user_id", user.Id), cancellationToken);
        },
        cancellationToken);

    /// <summary>A user's identities.</summary>
    public Task<IReadOnlyList<UserIdentity>> IdentitiesAsync(
        string id, CancellationToken cancellationToken = default) =>
        Identities.QueryAsync(Query.All.Where(new { user_id = id }).OrderBy("channel"), cancellationToken);

    private static string KeyOf(string email) => email.Trim().ToLowerInvariant();

    private async Task<RuntimeUser> RequireAsync(string id, CancellationToken cancellationToken) =>
        await FindAsync(id, cancellationToken)
        ?? throw new LatticeException($"There is no user '{Stored.Brief(id)}'. List them to find the id.");

    private async Task<Row> RowOfAsync(RuntimeUser user, CancellationToken cancellationToken)
    {
        var key = string.IsNullOrWhiteSpace(user.Email) ? null : KeyOf(user.Email);
        return key is not null && await FindAsync(key, cancellationToken) is { } other && other.Id != user.Id
            ? throw new LatticeException($"The user {other.Id} has that email address. Change that user instead.")
            : Row.From(user).With("email_key", key).With("updated_at", _store.Now);
    }
}
