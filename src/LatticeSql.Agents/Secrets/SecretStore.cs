using LatticeSql.Agents.Storage;

namespace LatticeSql;

/// <summary>What is known of a secret, but for its value.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Environment">Tells it from others of that name. <c>production</c> by default.</param>
public sealed record SecretInfo(string Name, string Environment = SecretStore.Production)
{
    /// <summary>From when on it cannot be read.</summary>
    public DateTimeOffset? ExpiresAt { get; init; }

    /// <summary>After how many days it should be rotated.</summary>
    public int? RotationDays { get; init; }

    /// <summary>How many values it has had. The store sets it.</summary>
    public int Version { get; init; }

    /// <summary>When it got its value. The store sets it.</summary>
    public DateTimeOffset UpdatedAt { get; init; }

    /// <summary>When it should be rotated.</summary>
    public DateTimeOffset? RotationDue => RotationDays is { } days ? UpdatedAt.AddDays(days) : null;
}

/// <summary>
/// Secrets, encrypted with <see cref="LatticeOptions.EncryptionKey"/>. Without that key none is stored or read.
/// </summary>
public sealed class SecretStore
{
    /// <summary>The environment of a secret that names none.</summary>
    public const string Production = "production";

    private const string WithoutValue = $"""
        SELECT id, name, environment, expires_at, rotation_days, version, updated_at, deleted_at FROM {Tables.Secret}
        """;

    private readonly RuntimeStore _store;

    internal SecretStore(RuntimeStore store) => _store = store;

    private Table<Row> Rows => _store.Db.Table(Tables.Secret);

    /// <summary>Adds a secret, or replaces the one of that name and environment.</summary>
    public Task SetAsync(SecretInfo secret, string value, CancellationToken cancellationToken = default) =>
        _store.WriteAsync(() => PutAsync(secret, value, "secret.updated", cancellationToken), cancellationToken);

    /// <summary>
    /// Gives a secret a new value, which does not expire unless a time is given. The old one is not kept.
    /// </summary>
    public Task RotateAsync(
        string name,
        string value,
        string environment = Production,
        DateTimeOffset? expiresAt = null,
        CancellationToken cancellationToken = default) =>
        _store.WriteAsync(
            async () =>
            {
                var old = Read(await RequireAsync(name, environment, cancellationToken));
                await PutAsync(old with { ExpiresAt = expiresAt }, value, "secret.rotated", cancellationToken);
            },
            cancellationToken);

    /// <summary>A secret's value, or null if there is none. The access is entered in the activity log.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="environment">Its environment.</param>
    /// <param name="agent">For whom it is read.</param>
    /// <param name="cancellationToken">Cancels it.</param>
    /// <exception cref="LatticeException">It has expired, or the key is missing or wrong.</exception>
    public Task<string?> GetAsync(
        string name, string environment = Production, string? agent = null,
        CancellationToken cancellationToken = default) =>
        _store.WriteAsync(
            async () =>
            {
                if (await FindAsync(name, environment, cancellationToken) is not { } row
                    || row["deleted_at"] is not null)
                {
                    return null;
                }

                if (Read(row).ExpiresAt is { } end && end <= _store.Now)
                {
                    throw new LatticeException($"The secret '{name}' expired at {end:u}. Rotate it.");
                }

                var value = (await Rows.GetAsync(row.Text("id"), cancellationToken))!.Text("value");
                await _store.RecordAsync(
                    new SecretEvent("secret.accessed", name, environment, agent), cancellationToken);
                return (string?)value;
            },
            cancellationToken);

    /// <summary>All secrets by name, without their values. It needs no key.</summary>
    public async Task<IReadOnlyList<SecretInfo>> ListAsync(CancellationToken cancellationToken = default)
    {
        const string Sql = $"{WithoutValue} WHERE deleted_at IS NULL ORDER BY name, environment";
        return [.. (await _store.Db.QueryAsync(Sql, null, cancellationToken)).Select(Read)];
    }

    /// <summary>Erases a secret's value, and soft-deletes the rest.</summary>
    public Task RemoveAsync(
        string name, string environment = Production, CancellationToken cancellationToken = default) =>
        _store.WriteAsync(
            async () =>
            {
                var id = (await RequireAsync(name, environment, cancellationToken)).Text("id");
                await Rows.UpdateAsync(id, new { value = (string?)null, deleted_at = _store.Now }, cancellationToken);
                await _store.RecordAsync(new SecretEvent("secret.deleted", name, environment, null), cancellationToken);
            },
            cancellationToken);

    private static SecretInfo Read(Row row) => new(row.Text("name"), row.Text("environment"))
    {
        ExpiresAt = row.Get<DateTimeOffset?>("expires_at"),
        RotationDays = row.Get<int?>("rotation_days"),
        Version = row.Get<int>("version"),
        UpdatedAt = row.Get<DateTimeOffset>("updated_at"),
    };

    private Task<Row?> FindAsync(string name, string environment, CancellationToken cancellationToken) =>
        _store.FirstAsync(
        $"{WithoutValue} WHERE name = :name AND environment = :environment",
        new { name, environment },
        cancellationToken);

    private async Task<Row> RequireAsync(string name, string environment, CancellationToken cancellationToken) =>
        await FindAsync(name, environment, cancellationToken) is { } row && row["deleted_at"] is null
            ? row
            : throw new LatticeException($"There is no secret '{Stored.Brief(name)}' in {environment}. Set it first.");

    private async Task PutAsync(SecretInfo secret, string value, string change, CancellationToken cancellationToken)
    {
        var (name, environment) = secret;
        if (string.IsNullOrWhiteSpace(name) || value == "" || secret.RotationDays is < 1 or > 36_500)
        {
            throw new LatticeException("A secret needs a name and a value, and a rotation is from 1 to 36,500 days.");
        }

        var old = await FindAsync(name, environment, cancellationToken);
        var row = Row.From(new
        {
            id = old?.Text("id") ?? Stored.NewId(),
            name,
            environment,
            value,
            version = (old?.Get<int>("version") ?? 0) + 1,
            expires_at = secret.ExpiresAt,
            rotation_days = secret.RotationDays,
            updated_at = _store.Now,
            deleted_at = (string?)null,
        });
        await Rows.UpsertAsync(old is null ? row.With("created_at", _store.Now) : row, cancellationToken);
        change = old is null || old["deleted_at"] is not null ? "secret.created" : change;
        await _store.RecordAsync(new SecretEvent(change, name, environment, null), cancellationToken);
    }
}
