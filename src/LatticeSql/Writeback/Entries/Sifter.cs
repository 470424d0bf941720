using LatticeSql.Output;
using LatticeSql.Storage;

namespace LatticeSql.Writeback.Entries;

/// <summary>The entries of a file that its account does not have yet.</summary>
/// <param name="Account">The account as it was then, or null if there was none.</param>
/// <param name="Entries">Those entries, in the file's order.</param>
/// <param name="StoredBefore">Those of them that were stored all the same, and only need noting.</param>
/// <param name="Bookmark">The file's bookmark once they are all dealt with.</param>
internal sealed record Backlog(Account? Account, List<Entry> Entries, HashSet<Entry> StoredBefore, Bookmark Bookmark);

/// <summary>Reads a file and tells its new entries from the rest. It changes nothing.</summary>
internal sealed class Sifter(
    Store store, OutputFolder folder, Inbox inbox, AgentFile file, CancellationToken cancellationToken)
{
    public async Task<Backlog> SiftAsync(Session session)
    {
        var ledger = new Ledger(session, cancellationToken);
        var account = await ledger.FindAsync(file);
        var hasMoved = account?.Path != file.Path;
        var last = hasMoved || inbox.Definition.StateStore is not null ? Bookmark.Start : account!.Bookmark;
        var content = FileContent.Read(folder[file.Path], last, inbox.NeedsFrom(last));
        if (content.Hash == last.Hash)
        {
            return new Backlog(account, [], [], last);
        }

        var reading = Numbered(inbox.Read(content));
        var unseen = await UnseenAsync(ledger, account, reading.Entries);
        if (content.Since.Offset > 0 && unseen.Count < reading.Entries.Count)
        {
            // Whether a known content is a further copy or the same entry depends on how many the whole file has.
            var appended = reading.Entries.Select(entry => entry.Hash).ToHashSet();
            var whole = FileContent.Read(folder[file.Path], Bookmark.Start, 0);
            reading = Numbered(inbox.Read(whole));
            var candidates =
                reading.Entries.FindAll(entry => whole.Hash != content.Hash || appended.Contains(entry.Hash));
            unseen = await UnseenAsync(ledger, account, candidates);
        }

        HashSet<Entry> storedBefore = [];
        if (unseen.Count > 0 && inbox.Definition.StateStore is null)
        {
            var others = await FormerAccountsAsync(ledger, account, hasMoved ? reading.Entries[0] : null);
            storedBefore = await StoredInAsync(ledger, others, unseen);
            if (account is not { Bookmark.Length: > 0 } && others.Count == 0)
            {
                var adoption = new Adoption(session, store.Database.Schema, cancellationToken);
                storedBefore = await adoption.IngestedAsync(inbox, file, content, reading.Entries);
            }
        }

        return new Backlog(account, unseen, storedBefore, reading.Bookmark);
    }

    private static Reading Numbered(Reading reading)
    {
        Dictionary<string, Entry> lastAlike = [];
        foreach (var entry in reading.Entries)
        {
            entry.Number = (lastAlike.GetValueOrDefault(entry.Hash)?.Number ?? 0) + 1;
            lastAlike[entry.Hash] = entry;
        }

        return reading;
    }

    private static async Task<HashSet<Entry>> StoredInAsync(Ledger ledger, List<long> accounts, List<Entry> entries)
    {
        HashSet<Entry> stored = [];
        foreach (var account in accounts)
        {
            foreach (var entry in entries)
            {
                // A refusal counts too: the file's new owner must not be made to say what the old one could not.
                if (await ledger.OutcomeAsync(account, entry) is not null)
                {
                    stored.Add(entry);
                }
            }
        }

        return stored;
    }

    private async Task<List<Entry>> UnseenAsync(Ledger ledger, Account? account, List<Entry> entries)
    {
        List<Entry> unseen = [];
        HashSet<string> keys = [];
        foreach (var entry in entries)
        {
            var isSeen = inbox.Definition.StateStore is { } own
                ? !keys.Add(entry.Id ?? entry.Key)
                    || await own.IsSeenAsync(file.Scope, entry.Id ?? entry.Key, cancellationToken)
                : account is { LastEntry: > 0 } && await ledger.OutcomeAsync(account.Id, entry) is not null;
            if (!isSeen)
            {
                unseen.Add(entry);
            }
        }

        return unseen;
    }

    /// <summary>
    /// The other accounts that this same file may have had: its entity was deleted or got another key, another took its
    /// folder over, or somebody moved it.
    /// </summary>
    /// <param name="ledger">The ledger.</param>
    /// <param name="account">The file's own account.</param>
    /// <param name="first">Its first entry, if it is at a new place.</param>
    private async Task<List<long>> FormerAccountsAsync(Ledger ledger, Account? account, Entry? first)
    {
        var accounts = await ledger.FilesAtAsync(file.Path);
        foreach (var other in first is null ? [] : await ledger.FilesWithAsync(first, folder.Identity))
        {
            if (!File.Exists(folder[other.Text("path")]))
            {
                accounts.Add(other.Get<long>("id"));
            }
        }

        accounts.RemoveAll(id => id == account?.Id);
        return accounts;
    }
}
