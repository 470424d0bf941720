using System.Data.Common;
using LatticeSql.Search.Models;
using Microsoft.Extensions.AI;

namespace LatticeSql;

/// <summary>How a database is opened and written. Set through <see cref="LatticeBuilder.Options"/>.</summary>
public sealed record LatticeOptions
{
    /// <summary>Whether SQLite uses its write-ahead log, so that readers never block a writer. On by default.</summary>
    public bool Wal { get; init; } = true;

    /// <summary>How long to wait for a database that another program has locked. Five seconds by default.</summary>
    public TimeSpan BusyTimeout { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>
    /// Leaves the database exactly as it is, and refuses writes. Tables, columns and migrations that are still due
    /// are applied to a temporary copy, so reads and dry runs show what a normal opening would.
    /// </summary>
    public bool ReadOnly { get; init; }

    /// <summary>How changes are noticed.</summary>
    public Tracking Tracking { get; init; }

    /// <summary>Whether written text loses control characters other than tab and line ends. On by default.</summary>
    public bool Sanitize { get; init; } = true;

    /// <summary>The tables whose writes raise <see cref="Lattice.Audit"/>.</summary>
    public IReadOnlyList<string> AuditTables { get; init; } = [];

    /// <summary>The longest text, by column name in any table. Longer text is cut while the sanitizer is on.</summary>
    public IReadOnlyDictionary<string, int> FieldLimits { get; init; } = new Dictionary<string, int>();

    /// <summary>The passphrase for encrypted columns. <see cref="ToString"/> never shows it.</summary>
    public string? EncryptionKey { get; init; }

    /// <summary>Whether a write drops values for columns that the table lacks, instead of failing.</summary>
    public bool IgnoreUnknownColumns { get; init; }

    /// <summary>The most steps that a Liquid template may take for one file. A million by default.</summary>
    public int LiquidSteps { get; init; } = 1_000_000;

    /// <summary>The most bytes of one entry in a SESSION.md. 1 MiB by default.</summary>
    public int EntryBytes { get; init; } = 1 << 20;

    /// <summary>The most bytes of an edited file that is read back. 16 MiB by default.</summary>
    public int EditedFileBytes { get; init; } = 16 << 20;

    /// <summary>The most bytes of one record of an imported file. 16 MiB by default.</summary>
    public int RecordBytes { get; init; } = 16 << 20;

    /// <summary>The most MiB of an imported workbook, once it is unpacked. 2,048 by default.</summary>
    public int WorkbookMegabytes { get; init; } = 2048;

    /// <summary>The most bytes of one message to a server. 4 MiB by default.</summary>
    public int MessageBytes { get; init; } = 4 << 20;

    /// <summary>The most characters of a tool's answer to a model. 20,000 by default.</summary>
    public int AnswerCharacters { get; init; } = 20_000;

    /// <summary>If set, a sync forgets the changes in the history that are older than this.</summary>
    public TimeSpan? KeepHistory { get; init; }

    /// <summary>The model of the tables that ask for embeddings and name none. It stays yours to dispose.</summary>
    public IEmbeddingGenerator<string, Embedding<float>>? Embedder
    {
        get => DefaultModel?.Generator;
        init => DefaultModel = value is null ? null : new GeneratorModel(value);
    }

    /// <summary>Counts the tokens of a context pack. By default they are o200k's.</summary>
    public Func<string, int>? CountTokens { get; init; }

    /// <summary>The source of timestamps and of the watcher's intervals.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>
    /// Inspects each pending migration before any runs, and returns what is wrong with it, or null. One objection
    /// stops them all.
    /// </summary>
    public Func<Migration, string?>? ValidateMigration { get; init; }

    /// <summary>Runs on each new connection, to add functions, collations, extensions or pragmas.</summary>
    public Action<DbConnection>? ConfigureConnection { get; init; }

    // A field of the generator's own type would load its assembly whenever the options are copied.
    internal GeneratorModel? DefaultModel { get; private init; }

    /// <inheritdoc/>
    public override string ToString() =>
        $"{nameof(LatticeOptions)} {{ Wal = {Wal}, BusyTimeout = {BusyTimeout}, ReadOnly = {ReadOnly}, " +
        $"Tracking = {Tracking}, Sanitize = {Sanitize} }}";
}
