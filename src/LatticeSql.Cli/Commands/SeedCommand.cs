using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

internal static class SeedCommand
{
    public static Command Create()
    {
        var command = new Command("seed", "Bring tables in step with the config's seeds.") { Flags.Config, Flags.Json };
        command.SetAction(async (parsed, cancellationToken) =>
        {
            await using var db = await parsed.OpenAsync(readOnly: false, cancellationToken);
            var results = db.Seeds.Count > 0
                ? await db.SeedFromFilesAsync(null, parsed.Dialect(), cancellationToken)
                : throw new LatticeException("The config has no seeds. Add a list under 'seeds'.");
            Print(results, parsed.GetValue(Flags.Json));
        });
        return command.WithDialectFlags();
    }

    private static void Print(IReadOnlyList<SeedResult> results, bool asJson)
    {
        if (asJson)
        {
            Out.Write($"[{string.Join(',', results.Select(AsRow))}]\n");
        }

        foreach (var result in results)
        {
            if (!asJson)
            {
                Out.Line($"{result.Table}: {result.Upserted} upserted, {result.Linked} linked, " +
                    $"{result.SoftDeleted} soft-deleted, {result.Skipped} skipped for want of a key");
            }

            result.Warnings.ToList().ForEach(warning => Out.Warning($"{result.Table}: {warning}"));
            foreach (var (record, field, name) in result.UnresolvedLinks)
            {
                Out.Warning($"{result.Table} '{record}' has '{name}' in {field}, and no row has that name.");
            }
        }
    }

    private static Row AsRow(SeedResult result) => Row.From(new
    {
        table = result.Table,
        upserted = result.Upserted,
        linked = result.Linked,
        softDeleted = result.SoftDeleted,
        skipped = result.Skipped,
        unresolvedLinks = result.UnresolvedLinks
            .Select(link => Row.From(new { record = link.Record, field = link.Field, name = link.Name })).ToList(),
    });
}
