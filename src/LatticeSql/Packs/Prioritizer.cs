using LatticeSql.Rendering.Plans;
using LatticeSql.Schema;
using LatticeSql.Search;
using LatticeSql.Search.Index;
using LatticeSql.Search.Ranking;

namespace LatticeSql.Packs;

/// <summary>
/// Orders related rows. Relevance counts up to 1, a reward a sixth of that either way, and recency parts near ties.
/// </summary>
internal sealed class Prioritizer(Store store, PackOptions options, CancellationToken cancellationToken)
{
    private const double RewardWeight = 1.0 / 3;
    private const double RecencyWeight = 0.03;

    /// <summary>What a row that has had no reward is taken to be worth.</summary>
    private const double NeutralReward = 0.5;

    private static readonly string[] TimeColumns = ["updated_at", "created_at", "timestamp"];

    public List<string> Warnings { get; } = [];

    /// <returns>All of the groups' rows, the best first.</returns>
    public async Task<List<PackRow>> OrderAsync(List<RowGroup> groups)
    {
        if (!string.IsNullOrWhiteSpace(options.Task))
        {
            var byIndex = groups.Where(group => group.Rows.Count > 0)
                .ToLookup(group => group.Table is { Key.Names.Length: > 0 });
            await AddRelevanceAsync([.. byIndex[true]], options.Task);
            var words = new TaskWords(options.Task);
            foreach (var row in byIndex[false].SelectMany(group => group.Rows))
            {
                row.Priority = words.ShareIn(string.Join(' ', row.Shown.Keys.Select(row.Shown.Text)));
            }

            // What a row shows of its parents, such as album.title, is not in its own table's index.
            foreach (var row in byIndex[true].SelectMany(group => group.Rows))
            {
                var parents = row.Shown.Keys.Where(column => !row.Stored.ContainsKey(column)).Select(row.Shown.Text);
                row.Priority += words.ShareIn(string.Join(' ', parents));
            }
        }

        foreach (var (place, row) in groups.SelectMany(group => NewestFirst(group).Index()))
        {
            // By place and not by age, so that with nothing else to go by the files take turns.
            row.Priority += (RecencyWeight / (1 + place)) + (RewardWeight * (RewardOf(row) - NeutralReward));
        }

        return [.. groups.SelectMany(group => group.Rows).OrderByDescending(row => row.Priority)];
    }

    private static double RewardOf(PackRow row) =>
        row.Group.Table is { HasRewards: true } && row.Stored.Get<long?>(RewardDefinition.Count) > 0
            ? Math.Clamp(row.Stored.Get<double?>(RewardDefinition.Mean) ?? 0, 0, 1)
            : NeutralReward;

    private static IEnumerable<PackRow> NewestFirst(RowGroup group)
    {
        var rows = group.IsOrdered ? group.Rows : Enumerable.Reverse(group.Rows);
        var column = Array.Find(TimeColumns, name => group.Table?.Info.Find(name) is not null);
        return column is null
            ? rows
            : rows.OrderBy(row => row.Stored, Comparer<Row>.Create(TokenBudget.Descending(column)));
    }

    private static async Task<Dictionary<PackRow, float>> LookAsync(List<RowGroup> groups, List<Ranked> tables)
    {
        Dictionary<PackRow, float> found = [];
        foreach (var (table, index, scored, _) in tables)
        {
            var scores = scored.ToDictionary(row => PassageId.Row(row.Passage), row => row.Score);
            var rows = groups.Where(group => group.Table!.Name == table.Name).SelectMany(group => group.Rows).ToList();
            var numbers = await index.NumbersOfAsync(rows.ConvertAll(row => table.KeyOf(row.Stored) ?? ""));
            foreach (var (row, number) in rows.Zip(numbers))
            {
                if (scores.TryGetValue(number, out var score))
                {
                    found[row] = score;
                }
            }
        }

        return found;
    }

    private async Task AddRelevanceAsync(List<RowGroup> groups, string task)
    {
        var tables = groups.Select(group => group.Table!).DistinctBy(table => table.Name).ToList();
        if (tables.Count == 0)
        {
            return;
        }

        var hasModel = tables.Exists(table => new SearchedTable(store, table).Model is not null);
        var how = new SearchOptions
        {
            Mode = hasModel ? SearchMode.Hybrid : SearchMode.Keyword,
            Wait = options.Wait,
            Progress = options.Progress,
        };
        var (scores, notes) = await store.Searcher.RankAsync(
            tables.ConvertAll(table => table.Name),
            task,
            how,
            ranked => LookAsync(groups, ranked),
            cancellationToken);
        Warnings.AddRange(notes.Warnings);

        // A row with no score is like one with no word, or like the average one.
        var none = notes.Mode == SearchMode.Keyword ? 0 : Ranker.Average;
        var range = scores.Values.Select(score => Math.Abs(score - none)).Append(float.Epsilon).Max();
        foreach (var (row, score) in scores)
        {
            row.Priority = (score - none) / range;
        }
    }
}
