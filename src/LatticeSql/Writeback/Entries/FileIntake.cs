using LatticeSql.Output;
using LatticeSql.Storage;
using LatticeSql.Writeback.Policy;

namespace LatticeSql.Writeback.Entries;

/// <summary>
/// Takes in one file's new entries. Each commits together with its row in the ledger, or neither does.
/// </summary>
internal sealed class FileIntake(
    Store store,
    OutputFolder folder,
    Inbox inbox,
    AgentFile file,
    PassReport report,
    CancellationToken cancellationToken)
{
    /// <summary>Enough to make a commit cheap, and few enough not to keep other writers waiting.</summary>
    private const int EntriesAtOnce = 4096;

    private readonly string _fullPath = folder[file.Path];
    private Backlog _backlog = null!;
    private Agent _agent = null!;
    private long _lastEntry;
    private int _applied;
    private bool _mustRetry;
    private bool _expectsRefusals;

    /// <param name="findOwnerKey">Asked only if there is something to store.</param>
    public async Task RunAsync(Func<Task<object?>> findOwnerKey)
    {
        var sifter = new Sifter(store, folder, inbox, file, cancellationToken);
        do
        {
            _backlog = await store.Transactions.ReadAsync(sifter.SiftAsync, cancellationToken);
            _lastEntry = _backlog.Account?.LastEntry ?? 0;
            _agent = new Agent(file.Path, _backlog.Entries.Count > 0 ? await findOwnerKey() : null);
        }
        while (!await TryStoreBacklogAsync());

        report.EntriesWaiting += _backlog.Bookmark.Unfinished > 0 ? 1 : 0;
        if (_applied > 0)
        {
            store.Events.Raise(new WritebackEvent(_fullPath, _applied));
        }

        // Archiving a file with an entry that is still due would lose that entry.
        if (_applied > 0 && !_mustRetry && _backlog.Bookmark.Unfinished == 0)
        {
            store.Events.Guard(() => inbox.Definition.OnArchive?.Invoke(_fullPath));
        }
    }

    /// <returns>False if another process has got in between, so that the file must be sifted again.</returns>
    private async Task<bool> TryStoreBacklogAsync()
    {
        var (account, entries, _, bookmark) = _backlog;
        if (entries.Count == 0)
        {
            // Hosts that each have a file for one entity share its account, and must not keep taking turns at it.
            var known = account?.Bookmark ?? Bookmark.Start;
            var isCurrent = (account is null || account.Path == file.Path)
                && (bookmark == known || (account?.Tree is { } tree && tree != folder.Identity
                    && bookmark is { Unfinished: 0 } && known.Unfinished == 0));
            return isCurrent || await TryCommitAsync([], isLast: true);
        }

        var size = inbox.RunsUserCode || inbox.Definition.StateStore is not null ? 1 : EntriesAtOnce;
        for (var start = 0; start < entries.Count; start += size)
        {
            var end = Math.Min(start + size, entries.Count);
            if (!await TryStoreAsync(entries[start..end], isLast: end == entries.Count))
            {
                return false;
            }
        }

        return true;
    }

    private async Task<bool> TryStoreAsync(List<Entry> batch, bool isLast)
    {
        try
        {
            if (batch is [{ Problem: null } only] && !_backlog.StoredBefore.Contains(only))
            {
                await inbox.ValidateAsync(only);
            }

            return await TryCommitAsync(batch, isLast);
        }
        catch (Exception error) when (batch.Count > 1 && !_expectsRefusals && Refusal.Covers(error))
        {
            // A savepoint for each entry costs more than its write, so only a file that needs them gets them.
            _expectsRefusals = true;
            return await TryStoreAsync(batch, isLast);
        }
        catch (Exception error) when (batch.Count > 1 && !IsFatal(error))
        {
            // Some failures undo a whole transaction, or show only at its commit. Halving finds the entry to blame.
            var half = batch.Count / 2;
            return await TryStoreAsync(batch[..half], isLast: false) && await TryStoreAsync(batch[half..], isLast);
        }
        catch (Exception error) when (Refusal.Covers(error) && batch[0].Problem is null)
        {
            batch[0].Problem = error.Message;
            return await TryCommitAsync(batch, isLast);
        }
        catch (Exception error) when (!IsFatal(error))
        {
            var where = batch[0].Line > 0 ? $"{_fullPath}:{batch[0].Line}" : _fullPath;
            report.Failures.Add(
                new LatticeException($"{where}: an entry was not stored, and waits: {error.Message}", error));
            report.EntriesWaiting++;
            return _mustRetry = true;
        }
    }

    private bool IsFatal(Exception error) =>
        cancellationToken.IsCancellationRequested || DatabaseException.IsOutage(error);

    private async Task<bool> TryCommitAsync(List<Entry> batch, bool isLast)
    {
        List<string> outcomes = [];
        var lastEntry = await store.Transactions.WriteAsync(
            session => RecordAsync(session, batch, outcomes, isLast), cancellationToken);
        if (lastEntry < 0)
        {
            return false;
        }

        _lastEntry = lastEntry;
        var applied = outcomes.Count(outcome => outcome == Outcome.Applied);
        _applied += applied;
        report.EntriesApplied += applied;
        report.EntriesRejected += outcomes.Count(outcome => outcome == Outcome.Rejected);
        foreach (var entry in batch)
        {
            if (inbox.Definition.StateStore is { } own)
            {
                await own.MarkSeenAsync(file.Scope, entry.Id ?? entry.Key, CancellationToken.None);
            }

            store.Events.Guard(entry.OnRefused);
        }

        return true;
    }

    /// <returns>
    /// The number of the file's latest row in the ledger, or -1 if that is not the one that was sifted against.
    /// </returns>
    private async Task<long> RecordAsync(Session session, List<Entry> batch, List<string> outcomes, bool isLast)
    {
        var ledger = new Ledger(session, cancellationToken);
        var account = await ledger.HoldAsync(file, folder.Identity);
        outcomes.Clear();
        if (account.LastEntry != _lastEntry)
        {
            return -1;
        }

        var (lastEntry, now) = (_lastEntry, ValueText.Timestamp(store.Definitions.Options.Clock.GetUtcNow()));
        foreach (var entry in batch)
        {
            var (outcome, detail) = await DecideAsync(ledger, account, entry, _expectsRefusals && batch.Count > 1);
            lastEntry = await ledger.AddAsync(account, entry, outcome, detail, now);
            outcomes.Add(outcome);
        }

        if (isLast && !_mustRetry)
        {
            await ledger.SaveAsync(account, file.Path, folder.Identity, _backlog.Bookmark);
        }

        return lastEntry;
    }

    private async ValueTask<(string Outcome, string Detail)> DecideAsync(
        Ledger ledger, Account account, Entry entry, bool underSavepoint)
    {
        if (_backlog.StoredBefore.Contains(entry))
        {
            return (Outcome.Known, "It was dealt with before.");
        }

        if (entry.Id is { } id
            && inbox.Definition.StateStore is null
            && await ledger.KeyUnderAsync(account.Id, id) is { } taken)
        {
            entry.OnRefused = null;
            var clash = $"Another entry was stored under the id {Refusal.Quote(id)}. Give this one its own, or none.";
            return inbox.RefusesReusedIds && !taken.StartsWith(entry.Hash, StringComparison.Ordinal)
                ? (Outcome.Rejected, clash)
                : (Outcome.Known, "An entry with this id was stored before.");
        }

        if (entry.Problem is not null)
        {
            return (Outcome.Rejected, entry.Problem);
        }

        return underSavepoint ? await TryApplyAsync(entry) : (Outcome.Applied, await ApplyAsync(entry));
    }

    private async Task<(string Outcome, string Detail)> TryApplyAsync(Entry entry)
    {
        try
        {
            return (Outcome.Applied, await store.Transactions.WriteAsync(_ => ApplyAsync(entry), cancellationToken));
        }
        catch (Exception error) when (Refusal.Covers(error))
        {
            return (Outcome.Rejected, error.Message);
        }
    }

    private Task<string> ApplyAsync(Entry entry) => inbox.ApplyAsync(entry, _fullPath, _agent, cancellationToken);
}
