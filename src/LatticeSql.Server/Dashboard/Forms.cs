namespace LatticeSql.Server.Dashboard;

/// <summary>What the buttons of the activity and conflict pages do.</summary>
internal static class Forms
{
    public static async Task<PageOutcome> UndoAsync(PageRequest form)
    {
        var id = long.TryParse(form["id"], out var number) ? number : throw new LatticeException("Name a change.");
        await form.Db.History.UndoAsync(id, form.CancellationToken);
        return new PageOutcome($"Change {id} is undone.");
    }

    public static async Task<PageOutcome> SettleAsync(PageRequest form)
    {
        var take = form["do"] != "take" ? []
            : form.All("field") is [_, ..] fields ? fields
            : throw new LatticeException("Tick the fields to take from the edit, or keep the database's version.");
        await form.Db.Conflicts(form.Output).SettleAsync(form["id"], take, form.CancellationToken);
        return new PageOutcome(take.Count > 0 ? "The edit is stored." : "The database's version stays.", "/conflicts");
    }
}
