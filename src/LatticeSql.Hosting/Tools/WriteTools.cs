using System.ComponentModel;
using System.Globalization;
using System.Text.Json;

namespace LatticeSql.Hosting.Tools;

/// <summary>The tools that change rows, and the one that lists the changes.</summary>
internal sealed class WriteTools(Lattice db, AgentView view)
{
    private const string Target = "The row's key. Join the values of a key of several columns with colons.";
    private const string Reason = "Why, in a sentence. It is kept in the history.";
    private const int MostChanges = 200;

    public static IReadOnlyDictionary<string, WriteOperations> Operations { get; } =
        new Dictionary<string, WriteOperations>(StringComparer.OrdinalIgnoreCase)
        {
            ["create"] = WriteOperations.Insert,
            ["update"] = WriteOperations.Update,
            ["delete"] = WriteOperations.Delete,
            ["reward"] = WriteOperations.Reward,
        };

    [Description(
        "Creates, updates or deletes one row, and gives its key. Schema says what you may write. Each write is in "
        + "the history, where the person can undo it.")]
    public Task<string> WriteAsync(
        [Description("create, update or delete.")] string op,
        string table,
        [Description("For update and delete. " + Target)] string? target = null,
        [Description("Column to new value, for create and update.")] Dictionary<string, JsonElement>? fields = null,
        [Description(Reason)] string? reason = null,
        CancellationToken cancellationToken = default)
    {
        var operation = Operations.GetValueOrDefault(op.Trim());
        var mistake = operation switch
        {
            0 or WriteOperations.Reward => $"`op` must be create, update or delete, not {Answers.Quote(op)}.",
            WriteOperations.Insert when !string.IsNullOrEmpty(target) =>
                "A create takes no `target`. Put the key in `fields`, or leave it to be made up.",
            not WriteOperations.Insert when string.IsNullOrEmpty(target) =>
                $"Give the key of the row to {op} as `target`. Query finds it.",
            not WriteOperations.Delete when fields is not { Count: > 0 } =>
                "The write sets nothing. Give `fields`, such as {\"status\": \"done\"}.",
            _ => null,
        };
        var write = new SessionWrite(operation, table)
        {
            Target = target,
            Reason = reason,
            Fields = (fields ?? []).ToDictionary(field => field.Key, field => Answers.TextOf(field.Value)),
        };
        return mistake is null ? ApplyAsync(write, cancellationToken) : throw new LatticeException(mistake);
    }

    [Description("Says how useful a row was. Rows that score well come first in a context; poor ones may be pruned.")]
    public Task<string> RewardAsync(
        string table,
        [Description(Target)] string target,
        [Description("From 0 (misleading) to 1 (just what was needed).")] double score,
        [Description(Reason)] string? reason = null,
        CancellationToken cancellationToken = default)
    {
        var scores = new Dictionary<string, string?> { ["score"] = score.ToString(CultureInfo.InvariantCulture) };
        return ApplyAsync(
            new SessionWrite(WriteOperations.Reward, table) { Target = target, Reason = reason, Fields = scores },
            cancellationToken);
    }

    [Description("Lists recent changes, newest first: who made each, why, and the values before and after.")]
    public async Task<string> HistoryAsync(
        [Description("Default: all.")] string? table = null,
        [Description("Only this row of `table`.")] string? target = null,
        [Description("At most 200.")] int limit = 20,
        [Description("Only changes with a lower id.")] int? before = null,
        CancellationToken cancellationToken = default)
    {
        var wanted = Math.Min(Answers.AtLeast(1, limit, nameof(limit)), MostChanges);
        var entries = await view.HistoryAsync(table, target, wanted + 1, before, cancellationToken);
        var fitted = Answers.Fit([.. entries.Take(wanted).Select(Describe)], db.Options.AnswerCharacters);
        return Answers.Of(
            "changes",
            fitted,
            entries.Count > fitted.Count
                ? $"Older changes were left out. Call again with before {entries[fitted.Count - 1].Id}."
                : null,
            fitted.IsCut ? "Long values were cut. With `limit` 1 there is more room for them." : null);
    }

    private static Row Describe(HistoryEntry entry) => Row.From(new
    {
        id = entry.Id,
        table = entry.Table,
        key = entry.Key,
        op = Operations.First(op => op.Value == entry.Operation).Key,
        source = entry.Source,
        reason = entry.Reason,
        before = Changed(entry, entry.Before),
        after = Changed(entry, entry.After),
        at = entry.At.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture),
    });

    private static Row? Changed(HistoryEntry entry, Row? side) => side is null
        ? null
        : Row.From(entry.ChangedColumns.Where(side.ContainsKey).ToDictionary(column => column, column => side[column]));

    private async Task<string> ApplyAsync(SessionWrite write, CancellationToken cancellationToken)
    {
        var result = await view.WriteAsync(write, cancellationToken);
        return result.Ok
            ? Row.From(new { ok = true, table = result.Table, key = result.RecordId }).ToString()
            : throw new LatticeException(result.Reason!);
    }
}
